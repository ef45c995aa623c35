using System.Globalization;
using Ttn.Circuits.OpenQasm.Syntax;
using Ttn.Circuits.OpenQasm.Values;
using Ttn.Circuits.Text;

namespace Ttn.Circuits.OpenQasm.Evaluation;

/// <summary>Gives each <c>input</c> of a program the value that was typed for it.</summary>
internal sealed class Inputs(Evaluator program, IReadOnlyDictionary<string, string> inputs)
{
    private const NumberStyles PlainNumber =
        NumberStyles.AllowLeadingSign | NumberStyles.AllowDecimalPoint | NumberStyles.AllowExponent;

    private readonly List<string> declared = [];

    /// <summary>Throws if a value was given for an input that is not among those declared.</summary>
    public static void RefuseUnknown(IEnumerable<string> given, IReadOnlyList<string> declared)
    {
        if (given.Except(declared).FirstOrDefault() is { } unknown)
        {
            throw new InputException(
                $"the program declares no input {PastedText.Quote(unknown)}", hint: Spelling.Suggestion(unknown, declared));
        }
    }

    /// <summary>Each declared input has found its value, so only more values than inputs can hide an unknown one.</summary>
    public void RefuseUnknown() => RefuseUnknown(inputs.Count == declared.Count ? [] : inputs.Keys, declared);

    public void Bind(Declaration declaration, Symbol symbol)
    {
        string name = declaration.Name;
        declared.Add(name);
        if (!inputs.TryGetValue(name, out string? text))
        {
            string? near = Spelling.Nearest(name, inputs.Keys.Except(declared));
            throw declaration.At.Error(
                $"the input {PastedText.Quote(name)} has no value",
                $"give it with --input {name}=VALUE{(near is null ? "" : $"; is {PastedText.Quote(near)} mistyped?")}");
        }

        // A sweep has millions of plain numbers, which need no parser.
        if (symbol is Variable { Type.Kind: TypeKind.Float }
            && double.TryParse(text, PlainNumber, CultureInfo.InvariantCulture, out double number) && double.IsFinite(number))
        {
            program.Memory.Write(symbol, new Value(number), declaration.At);
            return;
        }

        try
        {
            text = PastedText.Tidy(text).Trim();
            TypeKind kind = declaration.Type.Kind;
            bool bare =
                symbol is Variable { Type: { Kind: TypeKind.Bit, Width: > 1 } } && !text.AsSpan().ContainsAnyExcept('0', '1');
            var tokens = new TokenReader(new SourceText(name, bare ? $"\"{text}\"" : text));
            var parser = new ExpressionParser(tokens, version3: true);
            Expression value = symbol is ArrayView ? parser.ParseValue() : parser.Parse(real: true);
            tokens.Expect(TokenKind.End, "the end of the value");
            if (program.Subroutines.AreCalledIn(value))
                throw new InputException("it calls a subroutine");
            if (symbol is Variable variable && kind < TypeKind.Angle && program.Expressions.Known(value, "it") is var given
                && variable.Type.Convert(given, value.At).Real != given.Real)
            {
                throw new InputException("its type cannot hold it");
            }

            program.Assignments.Assign(symbol, value, declaration.At);
        }
        catch (InputException e)
        {
            throw declaration.At.Error(
                $"the input {PastedText.Quote(name)} cannot be {PastedText.Quote(text)}: {e.Problem}",
                symbol is Variable { Type.Kind: TypeKind.Float } ? "give a finite number, or an expression like pi/4" : e.Hint);
        }
    }
}
