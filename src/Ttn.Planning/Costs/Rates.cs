using Ttn.Numerics.Memory;

namespace Ttn.Planning.Costs;

/// <summary>
/// The seconds that one core takes for each kind of counted operation. Constants, so that no plan depends on a clock.
/// </summary>
internal static class Rates
{
    /// <summary>A complex multiply-add within a matrix product.</summary>
    public const double Product = Effort.Product;

    /// <summary>Orthonormalizing a tall matrix, for each of rows × columns².</summary>
    public const double Orthonormalization = Effort.Orthonormalization;

    /// <summary>A node's part in a step between nodes, apart from its arithmetic.</summary>
    public const double Visit = 15e-6;

    /// <summary>Starting a node, and its visits for the outputs.</summary>
    public const double Node = 50e-6;

    /// <summary>A gate inside a node, for each entry.</summary>
    public const double GateEntry = Effort.Entry;

    /// <summary>Allocating an entry, and reading it for the outputs.</summary>
    public const double StoredEntry = 10e-9;

    /// <summary>One shot, for each outcome that a node weighs.</summary>
    public const double ShotOutcome = 1e-9;

    /// <summary>One shot's random draw and bookkeeping in a node.</summary>
    public const double ShotVisit = 30e-9;

    /// <summary>An elementary operation of the tree search, such as looking at one pin of a net.</summary>
    public const double SearchOperation = 5e-9;

    /// <summary>Sizes saturate at this power of two, so that sums of their cubes stay finite.</summary>
    public const double MostBits = 300;

    /// <summary>A Hermitian eigenproblem.</summary>
    public static double Eigen(double side) => Effort.Eigen(side);

    /// <summary>
    /// One shot in a node: a product for the draw, which shots share below a bond of 1, and another for the first child's
    /// amplitudes.
    /// </summary>
    /// <param name="entries">The size of the tensor.</param>
    /// <param name="qubits">The node's own qubits.</param>
    /// <param name="upBond">The bond above.</param>
    /// <param name="edges">The node's edges with a bond over 1.</param>
    public static double Shot(double entries, int qubits, double upBond, int edges) =>
        ShotVisit + (upBond > 1 ? entries * (Product + ShotOutcome / upBond) : 0)
            + (edges > 1 ? entries / Size(qubits) * Product : 0);

    /// <summary>The factor by which a choice counts as dearer for its memory: nothing up to 2 GB, then in proportion.</summary>
    public static double Crowding(double entries) => Math.Max(1, entries / (1 << 27));

    /// <summary>2^bits, saturating.</summary>
    public static double Size(double bits) => Math.Pow(2, Math.Min(bits, MostBits));
}
