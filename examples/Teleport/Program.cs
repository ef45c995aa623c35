// Teleports cos(θ/2)|0⟩ + i sin(θ/2)|1⟩ from qubit 0 to qubit 2, and checks that it arrived.
// Arguments: none to run here, or a coordinator's URL and, for HTTPS, the folder of its credentials.
using System.Numerics;
using Ttn;

const double Theta = 1.0;
(double sin, double cos) = Math.SinCos(Theta / 2);
Complex[,] prepare = { { cos, new(0, sin) }, { new(0, sin), cos } };

QuantumCircuit circuit = new CircuitBuilder(qubits: 3, bits: 2)
    .Unitary(prepare, 0)
    .H(1).CX(1, 2)
    .CX(0, 1).H(0)
    .Measure(0, 0).Measure(1, 1)
    .If(1, true, then => then.X(2))
    .If(0, true, then => then.Z(2))
    .Build();
var options = new RunOptions { Shots = 1000, Seed = 7, Observables = ["Y2", "Z2"] };
using var patience = new CancellationTokenSource(TimeSpan.FromMinutes(1));

RunResult result;
if (args.Length == 0)
{
    await using var simulator = new Simulator();
    result = await simulator.RunAsync(circuit, options, cancellationToken: patience.Token);
}
else
{
    using var cluster = new ClusterClient(new Uri(args[0]), args.ElementAtOrDefault(1));
    result = await cluster.RunAsync(circuit, options, cancellationToken: patience.Token);
}

foreach ((string bits, int count) in result.Counts.OrderBy(pair => pair.Key))
    Console.WriteLine($"{bits}: {count}");
(double y, double z) = (result.Observables["Y2"], result.Observables["Z2"]);
Console.WriteLine($"<Y> = {y:F6}, and sin(theta) = {Math.Sin(Theta):F6}");
Console.WriteLine($"<Z> = {z:F6}, and cos(theta) = {Math.Cos(Theta):F6}");
return Math.Abs(y - Math.Sin(Theta)) + Math.Abs(z - Math.Cos(Theta)) < 1e-9 ? 0 : 1;
