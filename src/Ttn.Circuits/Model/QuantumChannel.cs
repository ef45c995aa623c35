namespace Ttn.Circuits.Model;

/// <summary>Kraus operators on some of a channel's qubits, the weightiest first. One alone is a unitary.</summary>
/// <param name="Places">Among the channel's qubits. Matrices are as in <see cref="Gate"/>.</param>
/// <param name="Operators">Σ K†K = 1.</param>
/// <param name="MostUnusual">In no state are the chances of all but the first greater than this.</param>
/// <param name="Strains">For each, a bound on ln of the condition number of K†K, which is 0 for a unitary.</param>
internal sealed record Effect(int[] Places, Complex[][] Operators, double MostUnusual, double[] Strains);

/// <summary>One of the things that a channel may do, with a chance that does not depend on the state.</summary>
internal sealed record ChannelCase(double Chance, Effect[] Effects);

/// <summary>A mixture of cases on so many qubits, the likeliest first.</summary>
internal sealed class QuantumChannel(int width, ChannelCase[] cases)
{
    public int Width => width;

    public ChannelCase[] Cases => cases;

    public double[] Odds { get; } = Array.ConvertAll(cases, one => one.Chance);

    /// <summary>The chance of any case but the first.</summary>
    public double Unusual { get; } = cases.Skip(1).Sum(one => one.Chance);

    public IEnumerable<Effect> Effects => cases.SelectMany(one => one.Effects);
}

/// <summary>Sends qubits through a channel.</summary>
internal sealed record Noise(QuantumChannel Channel, int[] Qubits) : Instruction;
