namespace Ttn.Numerics.Memory;

/// <summary>An allocation would have passed the memory budget.</summary>
/// <param name="needed">Bytes in use had it been made: a lower bound on what the job needs.</param>
/// <param name="budget">Bytes allowed.</param>
/// <param name="advice">Further sentences, from the layers that know how far the job came and what would help.</param>
internal sealed class MemoryBudgetException(double needed, long budget, string advice = "")
    : Exception($"{Describe(needed, budget)} {advice}".TrimEnd())
{
    public double Needed { get; } = needed;

    public long Budget { get; } = budget;

    private string Advice { get; } = advice;

    public MemoryBudgetException WithAdvice(string more) => new(Needed, Budget, $"{Advice} {more}".TrimStart());

    /// <summary>Adds how to get a larger budget, and then the rest of that sentence.</summary>
    public MemoryBudgetException WithRemedy(long? containerLimit, string rest) => WithAdvice(containerLimit is { } limit
        ? $"The budget follows from the container's limit of {ByteSize.Format(limit)}. Give the container more memory{rest}."
        : $"Raise --memory{rest}.");

    /// <summary>A state that grows step by step fails just past the budget, which says nothing of what it would need.</summary>
    private static string Describe(double needed, long budget) => needed < 1.25 * budget
        ? $"the job outgrew the memory budget of {ByteSize.Format(budget)}."
        : $"the job needs at least {ByteSize.Format(needed)} of memory, and the budget is {ByteSize.Format(budget)}.";
}
