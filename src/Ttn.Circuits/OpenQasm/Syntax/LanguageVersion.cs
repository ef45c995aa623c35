using Ttn.Circuits.Text;

namespace Ttn.Circuits.OpenQasm.Syntax;

/// <summary>Tells OpenQASM 3 from 2. They differ in what ^, / and U mean, so one file is never a mixture.</summary>
internal static class LanguageVersion
{
    /// <summary>By the version line; without one, by the first thing that only one version has.</summary>
    public static bool Is3(SourceText source)
    {
        var tokens = new TokenReader(source);
        if (tokens.Skip("OPENQASM"))
            return tokens.Text is ['3', ..];
        HashSet<string> gates = [];
        bool first = true, inCondition = false;
        for (; tokens.Kind != TokenKind.End && !IsVersion2Library(tokens.Text); tokens.Advance())
        {
            if (tokens.Skip("gate") || tokens.Skip("opaque"))
                gates.Add(tokens.Text.ToString());
            if (tokens.Kind is TokenKind.At or TokenKind.HardwareQubit or TokenKind.Directive or TokenKind.Colon
                || (tokens.Kind == TokenKind.Assign && !inCondition)
                || tokens.Text is "\"stdgates.inc\""
                || (first && IsVersion3Keyword(tokens.Text) && !gates.Contains(tokens.Text.ToString())))
            {
                return true;
            }

            inCondition = tokens.Text is "if" || (inCondition && tokens.Kind != TokenKind.CloseParen);
            first = tokens.Kind is TokenKind.Semicolon or TokenKind.OpenBrace or TokenKind.CloseBrace;
        }

        return false;
    }

    public static bool IsVersion3Keyword(ReadOnlySpan<char> word) => word
        is "qubit" or "bit" or "int" or "uint" or "float" or "angle" or "bool" or "complex" or "array" or "duration" or "stretch"
        or "const" or "input" or "output" or "let" or "def" or "extern" or "for" or "while" or "else" or "switch" or "box"
        or "ctrl" or "negctrl" or "inv" or "pow" or "gphase" or "cal" or "defcal" or "defcalgrammar";

    private static bool IsVersion2Library(ReadOnlySpan<char> token) =>
        token is "\"qelib1.inc\"" or "\"hqslib1.inc\"" or "\"hqslib1_dev.inc\"";
}
