using Ttn.Circuits.Text;

namespace Ttn.Circuits.OpenQasm.Expansion;

/// <summary>
/// OpenQASM 3 defines U(θ, φ, λ) with a phase exp(iθ/2) that Qiskit and Braket do not mean when they write it. Their reading
/// holds, unless the program shows that it knows of the phase by cancelling it with a gphase, as the specification's own library
/// does.
/// </summary>
/// <param name="chosen">Whether U has the phase, if the user has said so.</param>
internal sealed class PhaseOfU(bool? chosen)
{
    /// <summary>Angles may be written to few digits.</summary>
    private const double Close = 1e-6;

    private bool isCancelled;
    private Position? firstShown;

    /// <summary>Final once the whole program has been read, which is before any gate is expanded.</summary>
    public bool IsThere => chosen ?? isCancelled;

    public bool IsMissed => !IsThere && firstShown is not null;

    public string[] Notes => firstShown is { Place: var place } && chosen is null
        ? [$"At {place.File}:{place.Line} the phase of U can change probabilities. " + (IsThere
            ? "It was read as the OpenQASM 3 specification defines it, since the file cancels that phase with gphase; "
                + "--u-phase qiskit reads it as Qiskit and Braket do."
            : "It was read as Qiskit and Braket write it; --u-phase specification adds the specification's exp(iθ/2).")]
        : [];

    public static bool IsWholeTurns(double angle) => Math.Abs(Math.IEEERemainder(angle, Math.Tau)) < Close;

    /// <summary>The phase has come under a control or a fractional power, in the call at this place.</summary>
    public void ShowsAt(Position at) => firstShown ??= at;

    /// <summary>Looks at the U and the gphase of one definition, or of two neighbouring statements.</summary>
    /// <param name="us">The angles of each U.</param>
    /// <param name="phases">The angle of each gphase.</param>
    /// <param name="generic">Whether the angles are nothing special, so that the phase of the library's u3 is no
    /// coincidence.</param>
    public void Observe(IReadOnlyList<double[]> us, IReadOnlyList<double> phases, bool generic = false)
    {
        bool Cancels(double phase, double[] u) => !IsWholeTurns(u[0] / 2)
            && (IsWholeTurns(phase + u[0] / 2) || (generic && IsWholeTurns(phase + (u[0] + u[1] + u[2]) / 2)));

        isCancelled |= us.Zip(phases, (u, phase) => Cancels(phase, u)).Any(cancels => cancels)
            || (phases.Count > 0 && Cancels(phases.Sum(), [us.Sum(u => u[0]), 0, 0]));
    }
}
