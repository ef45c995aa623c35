using Ttn.Cli.Printing;
using Ttn.Jobs.Results;
using Ttn.Numerics.Memory;

namespace Ttn.Cli.Tests.Printing;

public sealed class ProgressBarTests
{
    private static readonly JobProgress Halfway = new(JobPhase.Gates, 50, 100, 64, 0.8125, 1 << 20);

    [Fact]
    public void It_shows_gates_bond_fidelity_and_memory() => Assert.Equal(
        $"1:05 gates [{new string('#', 15)}{new string('-', 15)}] 50/100  bond 64  fidelity 0.8125  {ByteSize.Format(1 << 20)}",
        ProgressBar.Format(Halfway, TimeSpan.FromSeconds(65), 120));

    [Fact]
    public void It_never_wraps()
    {
        for (int width = 1; width < 120; width++)
            Assert.True(ProgressBar.Format(Halfway, TimeSpan.Zero, width).Length < width);
    }
}
