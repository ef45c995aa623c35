using System.Text;
using System.Text.Json;
using Ttn.Jobs.Results;

namespace Ttn.Jobs.Tests;

public sealed class ResultJsonTests
{
    private static readonly string Released = """
        {"qubits":4,"fidelity":0.75,"max_bond":2,"entries":12,"peak_entries":5000000000,"nodes":3,"seed":7,"backend":"openblas",
        "counts":{"01 01":10,"11 00":30},"observables":{"Z0 + X1":0.30000000000000004},"amplitudes":{"0101":[0.5,-1E-300]},
        "entropies":[{"qubits":[0,1,3],"entropy":0.9,"schmidt_values":[0.8,0.6]}],"notes":["A \"note\"."],
        "seconds":{"read":0.25,"plan":0.5,"simulate":1.5,"outputs":2}}
        """.ReplaceLineEndings("");

    [Fact]
    public void The_fields_keep_their_released_names() => Assert.Equal(Released, Write(SampleResults.Full));

    [Fact]
    public void Reading_loses_nothing() => Assert.Equal(Released, Write(Read(Released)));

    [Fact]
    public void An_output_that_was_not_asked_for_stays_absent()
    {
        Result result = Read(Write(SampleResults.Bare));
        Assert.Equal(SampleResults.Bare with { Notes = result.Notes }, result);
    }

    [Fact]
    public void Fields_of_a_later_version_are_passed_over() =>
        Assert.Equal(Released, Write(Read(Released.Insert(1, "\"later\":[{}],"))));

    [Theory]
    [InlineData("\"nodes\":3,", "")]
    [InlineData("\"nodes\":3", "\"nodes\":\"3\"")]
    [InlineData("\"openblas\"", "null")]
    [InlineData("[0.5,-1E-300]", "[0.5]")]
    [InlineData("\"11 00\"", "\"01 01\"")]
    [InlineData("2}}", "2")]
    public void Damage_is_a_json_error(string part, string damaged) =>
        Assert.ThrowsAny<JsonException>(() => Read(Released.Replace(part, damaged)));

    private static Result Read(string text) => ResultJson.Read(new MemoryStream(Encoding.UTF8.GetBytes(text)));

    private static string Write(Result result)
    {
        var stream = new MemoryStream();
        ResultJson.Write(result, stream);
        return Encoding.UTF8.GetString(stream.ToArray());
    }
}
