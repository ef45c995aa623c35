using System.Text.RegularExpressions;
using nietras.SeparatedValues;
using Ttn.Circuits.Text;
using Ttn.Jobs.Requests;

namespace Ttn.Cli.Files;

/// <summary>Reads the rows of a sweep from a table, as spreadsheets, pandas and numpy save it.</summary>
internal static partial class InputTable
{
    private const string Example = "write the inputs' names in the first line, as theta,phi, and a line of values for each run";

    /// <summary>At least one row.</summary>
    /// <exception cref="InputException">The table has no header or no rows, or a row does not fit the header.</exception>
    public static List<InputRow> Read(NamedText file)
    {
        // The right separator gives the header the most names.
        List<Line> lines = ",;\t|".Select(separator => Split(file, separator))
            .Select(all => all[Math.Max(0, HeaderIn(all))..])
            .MaxBy(table => table.Count > 0 && IsHeader(table[0]) ? table[0].Cells.Count(cell => cell != "") : 0)!;
        if (lines.Count == 0 || !IsHeader(lines[0]))
            throw new InputException($"{file.Name} has no header that names the inputs", hint: Example);
        if (lines.Count == 1)
            throw new InputException($"{file.Name} has no rows under its header", hint: Example);
        string[] names = lines[0].Cells;
        if (names.Where(name => name != "").CountBy(name => name).FirstOrDefault(name => name.Value > 1).Key is { } twice)
            throw lines[0].Error($"two columns are named {PastedText.Quote(twice)}");
        RefuseGroupedDigits(lines[1..]);
        return lines[1..].ConvertAll(line => new InputRow(ValuesOf(line, names), line.Place));
    }

    /// <summary>The lines that are not empty.</summary>
    private static List<Line> Split(NamedText file, char separator)
    {
        using SepReader reader = Sep.New(separator)
            .Reader(
                options => options with { HasHeader = false, DisableColCountCheck = true, Unescape = true, Trim = SepTrim.All })
            .FromText(file.Text);
        (List<Line> lines, int next) = ([], 1);
        foreach (SepReader.Row row in reader)
        {
            // A # starts a comment, or numpy's header. A spreadsheet's error such as #N/A has no space, and keeps its row.
            string[] cells = row[..].ToStringsArray();
            (bool isMarked, cells[0]) = cells[0] is "#" or ['#', ' ', ..] ? (true, cells[0][1..].Trim()) : (false, cells[0]);
            bool isComment = isMarked && (!Array.TrueForAll(cells, Name().IsMatch) || lines.Exists(HasNumber));
            if (!isComment && Array.Exists(cells, cell => cell != ""))
                lines.Add(new Line($"{file.Name}:{next}", cells));
            next += 1 + cells.Sum(cell => cell.AsSpan().Count('\n'));
        }

        return lines;
    }

    /// <summary>Titles may stand above it, but no numbers. Of lines that are all names, it is the first of the widest.</summary>
    private static int HeaderIn(List<Line> lines) => lines
        .TakeWhile(line => !HasNumber(line)).Index()
        .Where(line => IsHeader(line.Item))
        .OrderByDescending(line => line.Item.Cells.Count(cell => cell != ""))
        .Select(line => line.Index).FirstOrDefault(-1);

    private static bool HasNumber(Line line) => Array.Exists(line.Cells, Number().IsMatch);

    private static bool IsHeader(Line line) => Array.TrueForAll(line.Cells, cell => cell == "" || Name().IsMatch(cell));

    /// <summary>A first column without a name is the index that pandas adds.</summary>
    private static Dictionary<string, string> ValuesOf(Line line, string[] names)
    {
        Dictionary<string, string> values = [];
        for (int column = names[0] == "" ? 1 : 0; column < Math.Max(names.Length, line.Cells.Length); column++)
        {
            (string name, string cell) = (names.ElementAtOrDefault(column) ?? "", line.Cells.ElementAtOrDefault(column) ?? "");
            if (name == "" && cell != "")
            {
                throw line.Error(
                    $"{PastedText.Quote(cell)} in column {column + 1} has no name above it",
                    "a number with a decimal comma needs quotes, or semicolons between the columns");
            }

            if (Date().IsMatch(cell))
                throw line.Error($"{PastedText.Quote(cell)} looks like a date", "if it is a calculation, put it in brackets");
            if (name != "")
                values[name] = cell == "" ? throw line.Error($"{PastedText.Quote(name)} has no value") : Plain(cell);
        }

        return values;
    }

    private static string Plain(string cell) => cell is "TRUE" or "True" or "FALSE" or "False" ? cell.ToLowerInvariant()
        : Number().IsMatch(cell) ? cell.Replace(',', '.').TrimStart('+')
        : cell;

    /// <summary>
    /// 1,234 is a decimal only if some other number shows that commas are; beside such numbers 1.234 may not be.
    /// </summary>
    private static void RefuseGroupedDigits(List<Line> rows)
    {
        (Line Line, string Cell)[] numbers =
            [.. rows.SelectMany(line => Array.FindAll(line.Cells, Number().IsMatch), (line, cell) => (line, cell))];
        bool decimalCommas = Array.Exists(numbers, number => number.Cell.Contains(',') && !Grouped().IsMatch(number.Cell));
        foreach ((Line line, string cell) in numbers)
        {
            if (Grouped().IsMatch(cell) && cell.Contains(decimalCommas ? '.' : ','))
                throw line.Error(
                    $"{PastedText.Quote(cell)} may be a decimal or a number of thousands", "write all numbers as 1234.5");
        }
    }

    [GeneratedRegex(@"^[\p{L}_][\p{L}\p{N}_]*$")]
    private static partial Regex Name();

    [GeneratedRegex("^[-+]?([0-9]+[.,]?[0-9]*|[.,][0-9]+)([eE][-+]?[0-9]+)?$")]
    private static partial Regex Number();

    [GeneratedRegex("^[-+]?[1-9][0-9]{0,2}[.,][0-9]{3}$")]
    private static partial Regex Grouped();

    [GeneratedRegex(@"^[0-9]{1,4}([-/])[0-9]{1,2}\1[0-9]{1,4}$")]
    private static partial Regex Date();

    private sealed record Line(string Place, string[] Cells)
    {
        public InputException Error(string problem, string? hint = null) => new($"{Place}: {problem}", hint: hint);
    }
}
