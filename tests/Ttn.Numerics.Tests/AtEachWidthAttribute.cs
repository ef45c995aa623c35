using System.Reflection;
using Xunit.Sdk;

namespace Ttn.Numerics.Tests;

/// <summary>
/// Like <see cref="InlineDataAttribute"/>, once for each width of the vectors, which becomes the last argument.
/// </summary>
[AttributeUsage(AttributeTargets.Method, AllowMultiple = true)]
internal sealed class AtEachWidthAttribute(params object[] arguments) : DataAttribute
{
    public override IEnumerable<object[]> GetData(MethodInfo testMethod) =>
        from width in Samples.Widths select (object[])[.. arguments, width];
}
