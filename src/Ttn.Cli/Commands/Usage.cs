using System.CommandLine;
using System.CommandLine.Help;
using System.CommandLine.Parsing;
using Ttn.Circuits.Text;

namespace Ttn.Cli.Commands;

/// <summary>Parses a command line, and turns its first mistake into an error that suggests what was meant.</summary>
internal static class Usage
{
    public static Command With(this Command command, IEnumerable<Option> options)
    {
        foreach (Option option in options)
            command.Add(option);
        return command;
    }

    /// <exception cref="InputException">The words do not fit the command.</exception>
    public static ParseResult Parse(Command root, string[] args)
    {
        // A shell script with Windows line ends leaves a carriage return on the last word.
        if (args is [.. var first, [.., '\r'] last])
            args = last == "\r" ? first : [.. first, last[..^1]];

        // A value such as "-Z0" is no bundle of short options, and "@a.qasm" is a file like any other.
        ParseResult parsed = root.Parse(args, new() { EnablePosixBundling = false, ResponseFileTokenReplacer = null });
        if (parsed.Action is HelpAction)
            return parsed;

        Command command = parsed.CommandResult.Command;
        string help = command == root ? $"see `{root.Name} --help`" : $"see `{root.Name} {command.Name} --help`";
        CheckOptions(parsed, [.. command.Options.Union(root.Options)], help);
        if (parsed.UnmatchedTokens is [string word, ..])
        {
            // An option with a wrong dash may have been taken for the file.
            IEnumerable<Token> operands = parsed.CommandResult.Children.OfType<ArgumentResult>().SelectMany(one => one.Tokens);
            RefusePasted(operands.Select(token => token.Value).Where(name => !Path.Exists(name)).Concat(parsed.UnmatchedTokens));
            throw command == root
                ? new InputException($"unknown command '{word}'", hint: SuggestCommand(root, word) ?? help)
                : new InputException($"unexpected '{word}'", hint: $"put quotes around a value that has spaces, or {help}");
        }

        if (parsed.Errors is not [ParseError error, ..])
            return parsed;
        throw new InputException(
            error.SymbolResult switch
            {
                ArgumentResult { Parent: CommandResult } missing => $"{command.Name} needs a {missing.Argument.Name}",
                OptionResult { IdentifierTokenCount: > 1 } twice => $"{twice.Option.Name} is given more than once",
                _ => error.Message,
            },
            hint: help);
    }

    /// <summary>The parser takes any word as a value, so an option could pass for the file or for a missing value.</summary>
    private static void CheckOptions(ParseResult parsed, Option[] options, string help)
    {
        Token[] tokens = [.. parsed.Tokens.TakeWhile(token => token.Type != TokenType.DoubleDash)];
        for (int i = 0; i < tokens.Length; i++)
        {
            string word = tokens[i].Value;
            if (Array.Find(options, option => option.Name == word) is { Arity.MaximumNumberOfValues: > 0 } valued)
            {
                if (++i == tokens.Length || tokens[i].Value.StartsWith("--", StringComparison.Ordinal))
                    throw new InputException($"{word} needs a value, as in {word} {valued.HelpName}", hint: help);
            }
            else if (tokens[i].Type == TokenType.Argument && word is ['-', _, ..])
            {
                RefusePasted([word]);
                string name = word.Split('=')[0];
                string? near = Spelling.Nearest($"--{name.TrimStart('-')}", [.. options.Select(option => option.Name)]);
                if (near == name)
                    throw new InputException($"{name} is on the wrong side of the command's name", hint: help);
                throw new InputException($"unknown option '{name}'", hint: near is null ? help : $"did you mean {near}?");
            }
        }
    }

    /// <summary>Names the typographic character that made the shell, or the parser, take these words wrongly.</summary>
    private static void RefusePasted(IEnumerable<string> words)
    {
        foreach (string word in words)
        {
            string tidy = PastedText.Tidy(word);
            bool Gains(char plain) => tidy.AsSpan().Count(plain) > word.AsSpan().Count(plain);
            string? cause = Gains('-') && tidy.StartsWith('-') ? "a typographic dash"
                : Gains('"') || Gains('\'') ? "a curly quote"
                : Gains(' ') ? "a non-breaking space"
                : null;
            if (cause is not null)
                throw new InputException($"'{word}' has {cause}", hint: "type it again, with plain -- and \" and spaces");
        }
    }

    private static string? SuggestCommand(Command root, string word)
    {
        if (File.Exists(word))
            return $"did you mean `{root.Name} run {word}`?";
        string? near = Spelling.Nearest(word, [.. root.Subcommands.Where(one => !one.Hidden).Select(one => one.Name)]);
        return near is null ? null : $"did you mean `{root.Name} {near}`?";
    }
}
