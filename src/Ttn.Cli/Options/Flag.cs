using System.CommandLine;

namespace Ttn.Cli.Options;

/// <summary>An option of the command line, and how it sets a field of the library's options when it is given.</summary>
internal sealed record Flag<T>(Option Option, Func<T, ParseResult, T> Set);

/// <summary>Makes flags, and applies them.</summary>
internal static class Flag
{
    public static Option<string> Text(string name, string value, string help) =>
        new(name) { HelpName = value, Description = help };

    public static Option<bool> Bare(string name, string help) => new(name) { Arity = ArgumentArity.Zero, Description = help };

    public static Flag<T> Valued<T>(string name, string value, string help, Func<T, ParseResult, Option<string>, T> set)
    {
        Option<string> option = Text(name, value, help);
        return new(option, (options, parsed) => set(options, parsed, option));
    }

    public static Flag<T> Repeated<T>(string name, string value, string help, Func<T, string[], T> set)
    {
        var option = new Option<string[]>(name) { HelpName = value, Description = help };
        return new(option, (options, parsed) => set(options, parsed.GetRequiredValue(option)));
    }

    public static Flag<T> Switch<T>(string name, string help, Func<T, T> set) =>
        new(Bare(name, help), (options, _) => set(options));

    public static T Apply<T>(this IEnumerable<Flag<T>> flags, T options, ParseResult parsed) => flags
        .Where(flag => parsed.GetResult(flag.Option) is { Implicit: false })
        .Aggregate(options, (before, flag) => flag.Set(before, parsed));
}
