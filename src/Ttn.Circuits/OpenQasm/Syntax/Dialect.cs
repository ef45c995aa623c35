namespace Ttn.Circuits.OpenQasm.Syntax;

/// <summary>The language of a program.</summary>
/// <param name="Version3">OpenQASM 3, or else 2.</param>
/// <param name="Quantinuum">Whether it includes hqslib1.inc, which adds gates, and to version 2 arithmetic on registers.</param>
internal readonly record struct Dialect(bool Version3, bool Quantinuum = false);
