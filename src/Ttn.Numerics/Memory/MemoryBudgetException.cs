namespace Ttn.Numerics.Memory;

/// <summary>An allocation would have passed the memory budget.</summary>
/// <param name="needed">Bytes in use had it been made: a lower bound on what the job needs.</param>
/// <param name="budget">Bytes allowed.</param>
/// <param name="advice">Further sentences, from a layer that knows what would help.</param>
internal sealed class MemoryBudgetException(double needed, long budget, string advice = "") : Exception(
    $"the job needs at least {ByteSize.Format(needed)} of memory, and the budget is {ByteSize.Format(budget)}. {advice}".TrimEnd())
{
    public double Needed { get; } = needed;

    public long Budget { get; } = budget;

    private string Advice { get; } = advice;

    public MemoryBudgetException WithAdvice(string more) => new(Needed, Budget, $"{Advice} {more}".TrimStart());
}
