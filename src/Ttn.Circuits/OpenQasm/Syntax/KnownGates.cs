using Ttn.Circuits.Text;

namespace Ttn.Circuits.OpenQasm.Syntax;

/// <summary>What the parser knows of the gates that can be called, since that decides how a call is read.</summary>
internal sealed class KnownGates(Func<string, bool> isBuiltIn)
{
    private readonly Dictionary<string, bool[]> ignoredBy = [];

    public bool Contains(string name) => ignoredBy.ContainsKey(name) || isBuiltIn(name);

    /// <summary>For each parameter of one of the program's own gates, whether its body never names it.</summary>
    public bool[]? Ignored(string name) => ignoredBy.GetValueOrDefault(name);

    public void Add(GateDeclaration gate)
    {
        ignoredBy[gate.Name] = [];
        if (gate is not { Body: not null, Parameters.Length: > 0 })
            return;
        var tokens = new TokenReader(new SourceText(gate.Name, gate.Text.ToString()));
        while (!tokens.Skip(TokenKind.OpenBrace))
            tokens.Advance();
        HashSet<string> named = [];
        while (tokens.Kind != TokenKind.End)
        {
            if (tokens.Kind == TokenKind.Name)
                named.Add(tokens.ExpectName("a name"));
            else
                tokens.Advance();
        }

        ignoredBy[gate.Name] = Array.ConvertAll(gate.Parameters, parameter => !named.Contains(parameter.Name));
    }
}
