using System.Text.Json;

namespace Ttn.Tests;

public class OptionsTests
{
    [Fact]
    public void A_programs_own_serializer_sees_the_public_properties_and_nothing_of_a_jobs_format()
    {
        const string Json = """{"stateVector": true, "saveTo": "x.ttn", "shots": "10"}""";
        RunOptions read = JsonSerializer.Deserialize<RunOptions>(Json, JsonSerializerOptions.Web)!;
        Assert.Equal((true, "x.ttn", 10), (read.StateVector, read.SaveTo, read.Shots));
        Assert.Equal(
            typeof(RunOptions).GetProperties().Select(property => property.Name).Order(),
            JsonSerializer.SerializeToElement(read).EnumerateObject().Select(field => field.Name).Order());
    }
}
