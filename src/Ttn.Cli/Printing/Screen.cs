namespace Ttn.Cli.Printing;

/// <summary>The size of the user's terminal.</summary>
internal static class Screen
{
    private const int UsualWidth = 80;

    public static int Width
    {
        get
        {
            try
            {
                return Console.WindowWidth is > 0 and int width ? width : UsualWidth;
            }
            catch (IOException)
            {
                return UsualWidth;
            }
        }
    }
}
