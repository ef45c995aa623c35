using Ttn.Circuits.Channels;
using Ttn.Circuits.Model;
using Ttn.Circuits.OpenQasm.Expansion;
using Ttn.Circuits.OpenQasm.Syntax;
using Ttn.Circuits.OpenQasm.Values;
using Ttn.Circuits.Text;

namespace Ttn.Circuits.OpenQasm.Evaluation;

/// <summary>Applies Braket's noise pragmas.</summary>
internal static class NoisePragmas
{
    public static void Run(Evaluator program, NoiseStatement pragma)
    {
        GateError? error = pragma.Matrices.Length > 0 ? OfMatrices(program, pragma) : Named(program, pragma);
        var call = new GateCall(pragma.At, pragma.Name, [], pragma.Operands, []);
        program.Quantum.Apply(new NoiseGate(pragma.Name, pragma.Operands.Length, error), call);
    }

    private static GateError? Named(Evaluator program, NoiseStatement pragma)
    {
        (Position at, string name, Expression[] arguments, _, Expression[] operands) = pragma;
        if (!BraketChannel.ByName.TryGetValue(name, out BraketChannel? channel))
        {
            string[] known = [.. BraketChannel.ByName.Keys, "kraus"];
            throw at.Error(
                $"unknown noise {PastedText.Quote(name)}",
                Spelling.Suggestion(name, known) ?? $"there are {string.Join(", ", known)}");
        }

        if (arguments.Length != channel.Parameters)
            throw GateLibrary.WrongCount(at, name, channel.Parameters, "parameter", arguments.Length);
        if (operands.Length != channel.Qubits)
            throw GateLibrary.WrongCount(at, name, channel.Qubits, "qubit", operands.Length);
        double[] values = Array.ConvertAll(arguments, argument =>
            Arithmetic.Angle(program.Expressions.Known(argument, "a rate of noise"), argument.At) is >= 0 and <= 1 and var value
                ? value
                : throw argument.At.Error("this must be from 0 to 1"));
        return name != "pauli_channel" || values.Sum() <= 1 + Kraus.LargestDefect
            ? channel.Make(values)
            : throw at.Error("these probabilities add up to more than 1");
    }

    private static GateError? OfMatrices(Evaluator program, NoiseStatement pragma)
    {
        int qubits = pragma.Operands.Length;
        if (qubits > Limit.KrausQubits.Most)
            throw Limit.KrausQubits.Exceeded("this channel", pragma.At.Place);
        program.Budget.Spend(pragma.Matrices.Length * (1L << 3 * qubits), pragma.At);
        Complex[][] operators =
            Array.ConvertAll(pragma.Matrices, rows => program.Expressions.Matrix(rows, qubits, pragma.Name, pragma.At));
        return Kraus.Defect(operators) is > Kraus.LargestDefect and var defect
            ? throw pragma.At.Error(Kraus.LosesTrace(defect), "give their entries to at least eight digits")
            : Mixtures.Of([new ChannelCase(1, [Kraus.Of([.. Enumerable.Range(0, qubits)], operators)])]);
    }
}
