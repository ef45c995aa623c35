using Ttn.Engine.Branches;

namespace Ttn.Jobs.Answering;

/// <summary>Takes shots through the rest of a run whose opening is done, and reads what is asked at their ends.</summary>
internal interface IShotReader
{
    /// <summary>The outcomes of the state that the nodes hold.</summary>
    IReadOnlyList<Outcome> Path { get; }

    /// <summary>False if shots share so much work that small batches of them would each repeat it.</summary>
    bool SuitsLanes { get; }

    /// <summary>Whether it can no longer go to this shot.</summary>
    bool HasPassed(long shot);

    /// <summary>Leaves this shot's state in the nodes, and gives the values of the part's sums there.</summary>
    Task<double[]> ValuesAtAsync(long shot);

    /// <summary>Adds some of the next shots, but none from <paramref name="end"/> on.</summary>
    Task AddAsync(BranchTotals totals, long end);

    /// <summary>Whether it can go on after the shots that other readers have added.</summary>
    Task<bool> TryJoinAsync(BranchTotals found);
}
