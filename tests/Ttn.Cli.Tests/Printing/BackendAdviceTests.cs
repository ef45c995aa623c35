using Ttn.Cli.Printing;

namespace Ttn.Cli.Tests.Printing;

public sealed class BackendAdviceTests
{
    [Theory]
    [InlineData("ID=linuxmint|ID_LIKE=\"ubuntu debian\"", "apt")]
    [InlineData("NAME=\"Not debian\"|ID=\"rocky\"|ID_LIKE=\"rhel centos fedora\"", "dnf")]
    [InlineData("ID=arch", "pacman")]
    [InlineData("ID=nixos", null)]
    public void Each_Linux_is_advised_its_own_package_manager(string release, string? manager) =>
        Assert.Equal(manager, BackendAdvice.InstallCommand(release.Split('|'))?.Split(' ')[0]);
}
