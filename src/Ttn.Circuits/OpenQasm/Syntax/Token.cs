namespace Ttn.Circuits.OpenQasm.Syntax;

/// <summary>Keywords are names: most words that OpenQASM 3 reserves are free in OpenQASM 2.</summary>
internal enum TokenKind : byte
{
    End,
    Invalid,
    Name,
    Integer,
    Real,
    String,
    OpenParen,
    CloseParen,
    OpenBracket,
    CloseBracket,
    OpenBrace,
    CloseBrace,
    Comma,
    Semicolon,
    Arrow,
    Plus,
    Minus,
    Star,
    Slash,
    Caret,
    StarStar,
    Equal,
    NotEqual,
    Less,
    LessOrEqual,
    Greater,
    GreaterOrEqual,
    Assign,
    Colon,
    At,
    Percent,
    Ampersand,
    Bar,
    AndAnd,
    BarBar,
    Bang,
    Tilde,
    ShiftLeft,
    ShiftRight,
    PlusPlus,
    HardwareQubit,

    /// <summary>#pragma or #dim.</summary>
    Directive,
}

/// <summary>The characters from <paramref name="Start"/> up to <paramref name="End"/>.</summary>
internal readonly record struct Token(TokenKind Kind, int Start, int End);
