using Ttn.Circuits.Text;

namespace Ttn.Circuits.OpenQasm.Syntax;

/// <summary>The parser's view of a text: the current token, and the errors for not finding what was expected.</summary>
internal sealed class TokenReader
{
    private readonly SourceText source;
    private readonly Lexer lexer;
    private readonly HashSet<string>.AlternateLookup<ReadOnlySpan<char>> names =
        new HashSet<string>().GetAlternateLookup<ReadOnlySpan<char>>();

    private Token current;
    private int previousEnd, nesting;

    public TokenReader(SourceText source)
    {
        this.source = source;
        lexer = new Lexer(source.Text);
        current = lexer.Next();
    }

    public TokenKind Kind => current.Kind;

    public Position Position => new(source, current.Start);

    public ReadOnlySpan<char> Text => source.Text.AsSpan(current.Start, current.End - current.Start);

    /// <summary>The text from a position to the end of the last token taken.</summary>
    public ReadOnlyMemory<char> TextSince(Position start) => source.Text.AsMemory(start.Offset..previousEnd);

    public void Advance()
    {
        previousEnd = current.End;
        current = lexer.Next();
    }

    /// <summary>The character right after the current token.</summary>
    public char Following => current.End < source.Text.Length ? source.Text[current.End] : '\0';

    /// <summary>Whether the current token is on a later line than the one before it.</summary>
    public bool LineEnded => Kind == TokenKind.End || source.Text.AsSpan(previousEnd..current.Start).Contains('\n');

    /// <summary>Drops what is left of the line of the last token taken.</summary>
    public void SkipLine()
    {
        if (LineEnded)
            return;
        lexer.SkipLineFrom(current.Start);
        Advance();
    }

    /// <summary>Drops the tokens up to the ',' or ')' that ends an argument, unless they call something or never end.</summary>
    public bool TrySkipArgument()
    {
        (Token first, int endBefore) = (current, previousEnd);
        for (int depth = 0; depth > 0 || Kind is not (TokenKind.Comma or TokenKind.CloseParen);)
        {
            depth += Text is "(" or "[" ? 1 : Text is ")" or "]" ? -1 : 0;
            TokenKind taken = Kind;
            Advance();
            if (taken is TokenKind.End or TokenKind.Semicolon || (taken == TokenKind.Name && Kind == TokenKind.OpenParen))
            {
                lexer.ResumeAt(first.End);
                (current, previousEnd) = (first, endBefore);
                return false;
            }
        }

        return true;
    }

    public bool Skip(TokenKind kind)
    {
        if (Kind != kind)
            return false;
        Advance();
        return true;
    }

    public bool Skip(string keyword) => Text.SequenceEqual(keyword) && Skip(TokenKind.Name);

    public void Expect(TokenKind kind, string what)
    {
        if (!Skip(kind))
            throw Expected(what);
    }

    /// <summary>Takes a name. Equal names share one string.</summary>
    public string ExpectName(string what)
    {
        if (Kind != TokenKind.Name)
            throw Expected(what);
        if (!names.TryGetValue(Text, out string? name))
            names.Set.Add(name = Text.ToString());
        Advance();
        return name;
    }

    /// <summary>A missing semicolon is reported where it belongs, not on the line that follows.</summary>
    public void ExpectSemicolon()
    {
        if (Skip(TokenKind.Semicolon))
            return;
        throw LineEnded ? new Position(source, previousEnd).Error("expected ';' at the end of the statement") : Expected("';'");
    }

    /// <summary>Counts a level of recursion in the parser, which <see cref="Leave"/> ends.</summary>
    public void Enter()
    {
        if (++nesting > Limit.Nesting.Most)
            throw Limit.Nesting.Exceeded("this", Position.Place);
    }

    public void Leave() => nesting--;

    public InputException Expected(string what) => (Kind, Text.IsEmpty ? '\0' : Text[0]) switch
    {
        (TokenKind.End, _) => new Position(source, previousEnd).Error($"expected {what}, but the file ends"),
        (TokenKind.Invalid, '/') => Position.Error("this comment is never closed with */"),
        (TokenKind.Invalid, '"' or '\'') => Position.Error("this quote is never closed"),
        (TokenKind.Invalid, '#') => Position.Error($"expected {what}, but found '#'", "comments start with //"),
        (TokenKind.Invalid, > '~' and char c) => Position.Error($"expected {what}, but found the character U+{(int)c:X4}"),
        _ => Position.Error($"expected {what}, but found {PastedText.Quote(Text)}"),
    };
}
