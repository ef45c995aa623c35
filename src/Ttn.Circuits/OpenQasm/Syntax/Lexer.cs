namespace Ttn.Circuits.OpenQasm.Syntax;

/// <summary>
/// Cuts text into tokens, without allocating. It never fails: what is not a token is
/// <see cref="TokenKind.Invalid"/>.
/// </summary>
internal sealed class Lexer(string text)
{
    private int at;

    public Token Next()
    {
        SkipSpacesAndComments();
        int start = at;
        TokenKind kind = at < text.Length ? Scan() : TokenKind.End;
        return new Token(kind, start, at);
    }

    private char Peek(int ahead = 0) => at + ahead < text.Length ? text[at + ahead] : '\0';

    private bool Skip(char c)
    {
        if (Peek() != c)
            return false;
        at++;
        return true;
    }

    private void SkipSpacesAndComments()
    {
        while (true)
        {
            char c = Peek();
            if (char.IsWhiteSpace(c))
                at++;
            else if (c != '/')
                return;
            else if (Peek(1) == '/')
                at = text.IndexOf('\n', at) is >= 0 and int lineEnd ? lineEnd : text.Length;
            else if (Peek(1) == '*' && text.IndexOf("*/", at + 2, StringComparison.Ordinal) is >= 0 and int close)
                at = close + 2;
            else
                return;
        }
    }

    private TokenKind Scan()
    {
        char c = text[at];
        if (char.IsLetter(c) || c == '_')
        {
            while (char.IsLetterOrDigit(Peek()) || Peek() == '_')
                at++;
            return TokenKind.Name;
        }

        if (char.IsAsciiDigit(c) || (c == '.' && char.IsAsciiDigit(Peek(1))))
            return ScanNumber();
        at++;
        return c switch
        {
            '(' => TokenKind.OpenParen,
            ')' => TokenKind.CloseParen,
            '[' => TokenKind.OpenBracket,
            ']' => TokenKind.CloseBracket,
            '{' => TokenKind.OpenBrace,
            '}' => TokenKind.CloseBrace,
            ',' => TokenKind.Comma,
            ';' => TokenKind.Semicolon,
            '+' => TokenKind.Plus,
            '^' => TokenKind.Caret,
            '-' => Skip('>') ? TokenKind.Arrow : TokenKind.Minus,
            '*' => Skip('*') ? TokenKind.StarStar : TokenKind.Star,
            '/' => Skip('*') ? UnclosedComment() : TokenKind.Slash,
            '<' => Skip('=') ? TokenKind.LessOrEqual : TokenKind.Less,
            '>' => Skip('=') ? TokenKind.GreaterOrEqual : TokenKind.Greater,
            '=' when Skip('=') => TokenKind.Equal,
            '!' when Skip('=') => TokenKind.NotEqual,
            '"' => ScanString("\"\n"),
            '\'' or '\u2018' or '\u2019' => ScanString("'\u2018\u2019\n"),
            _ => TokenKind.Invalid,
        };
    }

    private TokenKind UnclosedComment()
    {
        at = text.Length;
        return TokenKind.Invalid;
    }

    private TokenKind ScanString(string ends)
    {
        int length = text.AsSpan(at).IndexOfAny(ends);
        at = length < 0 ? text.Length : at + length;
        if (Peek() is '\n' or '\0')
            return TokenKind.Invalid;
        at++;
        return TokenKind.String;
    }

    private TokenKind ScanNumber()
    {
        SkipDigits();
        bool real = Skip('.');
        SkipDigits();
        if (Peek() is 'e' or 'E' && char.IsAsciiDigit(Peek(Peek(1) is '+' or '-' ? 2 : 1)))
        {
            at += 2;
            SkipDigits();
            real = true;
        }

        return real ? TokenKind.Real : TokenKind.Integer;
    }

    private void SkipDigits()
    {
        while (char.IsAsciiDigit(Peek()))
            at++;
    }
}
