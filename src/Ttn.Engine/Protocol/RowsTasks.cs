using Ttn.Planning.Steps;

namespace Ttn.Engine.Protocol;

/// <summary>A task for the only node of a tree, which keeps rows beside its own state: copies that go different ways.</summary>
internal abstract record RowsTask : NodeTask;

/// <summary>How rows part at a choice.</summary>
/// <param name="Copied">The rows of which copies are first added at the end.</param>
/// <param name="Values">What each row then takes; none stands for 0 in all.</param>
internal sealed record Split(int[] Copied, bool[] Values);

/// <summary>Leaves one row: a copy of the node's own state, in which all but so many low bits are 0.</summary>
internal sealed record StartRows(int Bits) : RowsTask;

/// <summary>Rotates all rows, those with a 1 backwards. Bits that they do not have yet are added as 0.</summary>
internal sealed record TurnRows(Split Split, LocalRotation Rotation) : RowsTask;

/// <summary>Reads each row's chance of a 1 in this bit, as <see cref="Weights"/>.</summary>
internal sealed record WeighRows(int Bit) : RowsTask;

/// <summary>Projects each row on its value of this bit, and takes the bit out; higher ones move down.</summary>
internal sealed record ResetRows(Split Split, int Bit) : RowsTask;

/// <summary>Reads each row's expectation of a sum of turned parts, as <see cref="Weights"/>.</summary>
internal sealed record ExpectRows(LocalRotation[] Terms) : RowsTask;
