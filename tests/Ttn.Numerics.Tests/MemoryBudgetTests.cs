using Ttn.Numerics.Memory;

namespace Ttn.Numerics.Tests;

public sealed class MemoryBudgetTests
{
    private const long Small = 400 << 20, Large = 8L << 30;

    [Fact]
    public void A_machine_gives_whatever_is_asked_and_three_quarters_by_default()
    {
        Assert.Equal(new MemoryBudget(2 * Large), MemoryBudget.OfWorker(2 * Large, (Large, false)));
        Assert.Equal(new MemoryBudget(6L << 30), MemoryBudget.Of(null, (Large, false)));
    }

    [Fact]
    public void A_container_keeps_a_budget_that_fits_and_lowers_one_that_does_not()
    {
        var lowered = MemoryBudget.OfWorker(Large, (Small, true));

        Assert.Equal(new MemoryBudget(7_000_000_000), MemoryBudget.OfWorker(7_000_000_000, (Large, true)));
        Assert.Equal(new MemoryBudget(Small / 4 * 3, Small), MemoryBudget.Of(Large, (Small, true)));
        Assert.Equal(lowered, MemoryBudget.OfWorker(null, (Small, true)));
        Assert.Equal(
            "--memory 8.59 GB does not fit the container's limit of 419 MB, so the budget is 205 MB", lowered.NoteIfUnder(Large));
        Assert.Null(lowered.NoteIfUnder(null));
    }

    [Theory]
    [InlineData(301e6, null, "the job outgrew the memory budget of 300 MB. Raise --memory.")]
    [InlineData(9e9, 400_000_000L, "the job needs at least 9 GB of memory, and the budget is 300 MB. "
        + "The budget follows from the container's limit of 400 MB. Give the container more memory.")]
    public void A_refusal_names_what_is_needed_only_if_that_is_known_and_advises_what_can_be_changed(
        double needed, long? containerLimit, string message) =>
        Assert.Equal(message, new MemoryBudgetException(needed, 300_000_000).WithRemedy(containerLimit, "").Message);
}
