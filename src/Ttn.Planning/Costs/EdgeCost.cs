namespace Ttn.Planning.Costs;

/// <summary>
/// The price of the steps that cross an edge, taken at its final bond. It is cruder than a <see cref="Replay"/>, but it adds
/// up: a node costs its entries times the sum of <see cref="PerEntry"/> over its edges, plus their <see cref="PerEnd"/>.
/// </summary>
/// <param name="PerEntry">Seconds for each entry of the node at either end.</param>
/// <param name="PerEnd">Half of the seconds that depend on the edge alone.</param>
internal readonly record struct EdgeCost(double PerEntry, double PerEnd)
{
    /// <param name="load">What crosses the edge.</param>
    /// <param name="bond">The final bond.</param>
    /// <param name="room">What the gate bond cannot outgrow, such as the dimension of the qubits on the smaller side.</param>
    /// <param name="visit">The price of a visit.</param>
    public static EdgeCost Of(Load load, double bond, double room, double visit = Rates.Visit)
    {
        if (load.Steps == 0)
            return default;
        double rank = load.Ranks / load.Steps, grown = Math.Min(rank * bond, Math.Max(room, bond));
        return new EdgeCost(
            load.Ranks * grown * (Rates.Product + rank / 4 * Rates.Orthonormalization),
            load.Steps * (visit + Rates.Eigen(grown) / 2));
    }
}
