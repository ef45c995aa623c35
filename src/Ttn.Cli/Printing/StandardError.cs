using System.Text;

namespace Ttn.Cli.Printing;

/// <summary>The one way to standard error, so that messages from any thread never run into the status line.</summary>
internal static class StandardError
{
    private const string EraseLine = "\r\e[K";

    private static readonly Lock Gate = new();
    private static bool showsStatus;
    private static bool closed;

    /// <summary>Whether a person is watching, on a terminal that can redraw a line.</summary>
    public static bool IsTerminal => !Console.IsErrorRedirected && Environment.GetEnvironmentVariable("TERM") != "dumb";

    public static void WriteLine(string text) => Write($"{text}\n", isStatus: false);

    /// <summary>Tells the user something that is no error.</summary>
    public static void WriteNote(string sentence) => WriteLine($"ttn: {SafeText.Line(sentence)}");

    /// <summary>Shows a line that whatever is written next replaces. An empty one clears it.</summary>
    public static void ShowStatus(string line) => Write(line, isStatus: line.Length > 0);

    /// <summary>Clears the status line and drops whatever other threads write from now on.</summary>
    public static void Close(string? lastLine)
    {
        lock (Gate)
        {
            Write(lastLine is null ? "" : $"{lastLine}\n", isStatus: false);
            closed = true;
        }
    }

    private static void Write(string text, bool isStatus)
    {
        lock (Gate)
        {
            if (closed || (text.Length == 0 && !showsStatus))
                return;
            try
            {
                using Stream stream = Console.OpenStandardError();
                stream.Write(Encoding.UTF8.GetBytes(showsStatus ? EraseLine + text : text));
                showsStatus = isStatus;
            }
            catch (Exception error) when (error is IOException or UnauthorizedAccessException)
            {
                // A full or closed standard error must not cost the result or change the exit code.
                closed = true;
            }
        }
    }
}
