using System.Globalization;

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

    public void ResumeAt(int offset) => at = offset;

    public void SkipLineFrom(int start) => at = text.IndexOf('\n', start) is >= 0 and int lineEnd ? lineEnd : text.Length;

    private char Peek(int ahead = 0) => at + ahead < text.Length ? text[at + ahead] : '\0';

    private bool Skip(char c)
    {
        if (Peek() != c)
            return false;
        at++;
        return true;
    }

    private bool Skip(string word)
    {
        bool found = text.AsSpan(at).StartsWith(word);
        at += found ? word.Length : 0;
        return found;
    }

    /// <summary>How many characters the letter here takes; 0 if there is none.</summary>
    private int LetterLength()
    {
        char c = Peek();
        if (char.IsAscii(c))
            return char.IsAsciiLetter(c) || c == '_' ? 1 : 0;
        bool letter = char.GetUnicodeCategory(text, at) is <= UnicodeCategory.OtherLetter or UnicodeCategory.LetterNumber;
        return !letter ? 0 : char.IsHighSurrogate(c) ? 2 : 1;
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
                SkipLineFrom(at);
            else if (Peek(1) == '*' && text.IndexOf("*/", at + 2, StringComparison.Ordinal) is >= 0 and int close)
                at = close + 2;
            else
                return;
        }
    }

    private TokenKind Scan()
    {
        char c = text[at];
        if (LetterLength() > 0)
        {
            while ((char.IsDigit(Peek()) ? 1 : LetterLength()) is > 0 and int length)
                at += length;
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
            '+' => Skip('+') ? TokenKind.PlusPlus : TokenKind.Plus,
            ':' => TokenKind.Colon,
            '@' => TokenKind.At,
            '%' => TokenKind.Percent,
            '~' => TokenKind.Tilde,
            '&' => Skip('&') ? TokenKind.AndAnd : TokenKind.Ampersand,
            '|' => Skip('|') ? TokenKind.BarBar : TokenKind.Bar,
            '$' when char.IsAsciiDigit(Peek()) && ScanNumber() == TokenKind.Integer => TokenKind.HardwareQubit,
            '#' when Skip("pragma") || Skip("dim") => TokenKind.Directive,
            '^' => TokenKind.Caret,
            '-' => Skip('>') ? TokenKind.Arrow : TokenKind.Minus,
            '*' => Skip('*') ? TokenKind.StarStar : TokenKind.Star,
            '/' => Skip('*') ? UnclosedComment() : TokenKind.Slash,
            '<' => Skip('=') ? TokenKind.LessOrEqual : Skip('<') ? TokenKind.ShiftLeft : TokenKind.Less,
            '>' => Skip('=') ? TokenKind.GreaterOrEqual : Skip('>') ? TokenKind.ShiftRight : TokenKind.Greater,
            '=' => Skip('=') ? TokenKind.Equal : TokenKind.Assign,
            '!' => Skip('=') ? TokenKind.NotEqual : TokenKind.Bang,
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
        if (Peek() == '0' && Peek(1) is 'x' or 'X' or 'o' or 'b' or 'B' && char.IsAsciiHexDigit(Peek(2)))
        {
            at += 2;
            while (char.IsAsciiHexDigit(Peek()) || Peek() == '_')
                at++;
            return TokenKind.Integer;
        }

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
        while (char.IsAsciiDigit(Peek()) || (Peek() == '_' && char.IsAsciiDigit(Peek(1))))
            at++;
    }
}
