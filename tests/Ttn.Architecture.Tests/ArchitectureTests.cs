using System.Reflection;
using System.Text.RegularExpressions;
using NetArchTest.Rules;

namespace Ttn.Architecture.Tests;

/// <summary>The rules of docs/architecture.md. The compiler already keeps references between projects one-way.</summary>
public sealed class ArchitectureTests
{
    public static TheoryData<string> Projects =>
        ["Ttn.Numerics", "Ttn.Circuits", "Ttn.Planning", "Ttn.Engine", "Ttn.Jobs", "Ttn.Cluster", "Ttn.Cli"];

    [Theory]
    [MemberData(nameof(Projects))]
    public void No_namespaces_form_a_cycle(string project) => Assert.Empty(OnCycles(Assembly.Load(project)));

    [Fact]
    public void A_cycle_is_found_even_if_it_runs_through_lambdas_and_async_methods() =>
        Assert.Equal(["Ttn.Architecture.Tests.Egg", "Ttn.Architecture.Tests.Hen"], OnCycles(GetType().Assembly).Order());

    [Theory]
    [InlineData("Ttn.Numerics", "", "Akka")]
    [InlineData("Ttn.Circuits", "", "Akka")]
    [InlineData("Ttn.Planning", "", "Akka")]
    [InlineData("Ttn.Engine", ".Nodes", "Akka")]
    [InlineData("Ttn.Engine", ".Protocol", "Akka")]
    [InlineData("Ttn.Engine", ".Outputs", "Akka")]
    [InlineData("Ttn.Jobs", "", "Akka")]
    [InlineData("Ttn.Engine", "", "System.Text.Json")]
    [InlineData("Ttn.Jobs", "", "System.Console")]
    [InlineData("Ttn.Jobs", "", "System.Net")]
    [InlineData("Ttn.Cli", "", "Ttn.Engine")]
    public void A_stage_knows_nothing_of_what_is_not_its_job(string project, string part, string stranger)
    {
        PredicateList types = Types.InAssembly(Assembly.Load(project)).That().ResideInNamespace(project + part);

        Assert.NotEmpty(types.GetTypes());
        Assert.Empty(types.ShouldNot().HaveDependencyOn(stranger).GetResult().FailingTypeNames ?? []);
    }

    [Theory]
    [MemberData(nameof(Projects))]
    public void Only_the_librarys_types_are_public(string project) => Assert.Empty(Assembly.Load(project).GetExportedTypes()
        .Where(type => type.Namespace is not null).Except(Assembly.Load("Ttn").GetForwardedTypes()));

    /// <summary>What is left after taking away, again and again, namespaces that use no other or that no other uses.</summary>
    private static List<string> OnCycles(Assembly assembly)
    {
        ILookup<string, string> types = assembly.GetTypes()
            .Where(type => type is { IsNested: false, Namespace: ['T', 't', 'n', ..] })
            .ToLookup(type => type.Namespace!, type => type.FullName!);
        List<string> left = [.. types.Select(space => space.Key)];
        HashSet<(string, string)> uses = [];
        foreach (string user in left)
        {
            PredicateList own = Types.InAssembly(assembly).That().ResideInNamespaceMatching($"^{Regex.Escape(user)}$");
            uses.UnionWith(left
                .Where(used => used != user && !own.ShouldNot().HaveDependencyOnAny([.. types[used]]).GetResult().IsSuccessful)
                .Select(used => (user, used)));
        }

        bool IsEnd(string space) =>
            !left.Exists(other => uses.Contains((space, other))) || !left.Exists(other => uses.Contains((other, space)));
        while (left.Find(IsEnd) is { } end)
            left.Remove(end);
        return left;
    }
}
