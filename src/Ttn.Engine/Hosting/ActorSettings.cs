using Akka.Configuration;
using Ttn.Circuits.Text;

namespace Ttn.Engine.Hosting;

/// <summary>The settings under hocon/, which are built into the program, beneath the user's own.</summary>
internal static class ActorSettings
{
    /// <summary>The environment variable that names a HOCON file of the user's.</summary>
    public const string Override = "TTN_HOCON";

    /// <summary>Loads files of hocon/ by name; an earlier one overrides a later one.</summary>
    public static Config Load(params string[] names) =>
        names.Aggregate(Users(), (config, name) => config.WithFallback(BuiltIn(name)));

    private static Config BuiltIn(string name)
    {
        using var reader = new StreamReader(typeof(ActorSettings).Assembly.GetManifestResourceStream(name + ".conf")!);
        return ConfigurationFactory.ParseString(reader.ReadToEnd());
    }

    private static Config Users()
    {
        if (Environment.GetEnvironmentVariable(Override) is not { Length: > 0 } path)
            return Config.Empty;
        try
        {
            return ConfigurationFactory.ParseString(TextFile.Read(path));
        }
        catch (FormatException error)
        {
            throw new InputException($"{path}, named by {Override}, is not valid HOCON: {error.Message}");
        }
    }
}
