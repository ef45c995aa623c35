namespace Ttn.Numerics.Kernels;

/// <summary>A small matrix, not always unitary, that acts on some bits of the index of a tensor's first axis.</summary>
/// <param name="Targets">
/// Bit positions, 0 being the least significant. The first is the most significant bit of the matrix index.
/// </param>
/// <param name="Matrix">Row-major, of side 2^targets. With no targets it is one number, a scale.</param>
/// <param name="ControlMask">
/// Entries whose index differs from <paramref name="ControlValue"/> on these bits stay as they are.
/// </param>
/// <param name="ControlValue">The bits wanted under the mask.</param>
internal sealed record BitOperator(int[] Targets, Complex[] Matrix, long ControlMask = 0, long ControlValue = 0);
