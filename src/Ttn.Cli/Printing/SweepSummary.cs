using Ttn.Jobs.Results;

namespace Ttn.Cli.Printing;

/// <summary>The rows of a sweep for a person to read: a line each, with the first few of each output.</summary>
internal static class SweepSummary
{
    private const int MostRows = 200, OfEachOutput = 4, WidestCell = 28;

    /// <summary>The headings, and then the cells of each row.</summary>
    public static string[][] Cells(IReadOnlyList<Result> rows)
    {
        Result first = rows[0];
        IEnumerable<string> Shown(IEnumerable<string>? names) => names?.Take(OfEachOutput) ?? [];

        (string Heading, Func<Result, string> Cell)[] columns =
        [
            ("fidelity", row => $"{row.Fidelity:G6}"),
            .. Shown(first.Observables?.Keys).Select(name => Column(name, row => Summary.Observable(row, name))),
            .. Shown(first.Amplitudes?.Keys).Select(bits => Column(bits, row => Summary.Amplitude(row.Amplitudes![bits]))),
            .. first.Probabilities is null ? [] : new[] { Column("likeliest", row => Top(row.Probabilities!)) },
            .. first.Counts is null ? [] : new[] { Column("commonest", row => Top(row.Counts!)) },
        ];
        return
        [
            ["row", .. columns.Select(column => SafeText.Shorten(SafeText.Line(column.Heading), WidestCell))],
            .. rows.Take(MostRows).Select((row, k) => (string[])[$"{k + 1}", .. columns.Select(column => column.Cell(row))]),
        ];
    }

    public static string Format(Result sweep)
    {
        string[][] cells = Cells(sweep.Results!);
        int[] widths = [.. cells[0].Select((_, column) => cells.Max(row => row[column].Length))];
        string[] lines =
        [
            "",
            .. cells.Select(row => "  " + string.Join("  ", row.Zip(widths, (cell, width) => cell.PadRight(width))).TrimEnd()),
            .. NotesOfRows(sweep).Select(note => $"Note: {SafeText.Line(note)}"),
            $"  --json has the whole result of each of the {sweep.Results!.Count:N0} rows",
        ];
        return string.Join('\n', lines) + '\n';
    }

    /// <summary>The notes that not all rows have, each with the first row that does.</summary>
    public static IEnumerable<string> NotesOfRows(Result sweep) => sweep.Results!
        .SelectMany((row, k) => row.Notes.Except(sweep.Notes).Select(note => (Note: note, Row: k + 1)))
        .GroupBy(found => found.Note, (note, all) => $"Row {all.First().Row}{(all.Count() > 1 ? " and others" : "")}: {note}")
        .Take(MostRows);

    private static (string, Func<Result, string>) Column(string heading, Func<Result, string> cell) => (heading, cell);

    private static string Top<T>(IReadOnlyDictionary<string, T> outcomes)
    {
        (string bits, T value) = outcomes.MaxBy(outcome => outcome.Value);
        return $"{SafeText.Shorten(bits, WidestCell)}: {value:G6}";
    }
}
