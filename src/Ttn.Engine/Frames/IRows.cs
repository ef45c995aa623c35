using Ttn.Circuits.Model;
using Ttn.Engine.Branches;
using Ttn.Engine.Protocol;

namespace Ttn.Engine.Frames;

/// <summary>States that go through the dynamic part of a circuit together, each with its own value at each choice.</summary>
internal interface IRows
{
    /// <summary>How many there can be.</summary>
    int Capacity { get; }

    /// <summary>The choices of the state that the tree itself holds.</summary>
    IReadOnlyList<Outcome> Path { get; }

    /// <summary>Starts again with one row, from the end of the opening.</summary>
    void Start();

    /// <summary>Each row's chance of a 1 at the next choice, which is a reset.</summary>
    ValueTask<double[]> ChancesAsync();

    /// <summary>Goes past the next choice.</summary>
    ValueTask TakeAsync(Split split);

    /// <summary>Goes from the last choice to the end.</summary>
    ValueTask FinishAsync();

    /// <summary>Of each sum, the value in each row.</summary>
    Task<double[][]> ReadAsync(IReadOnlyList<PauliSum> sums);
}
