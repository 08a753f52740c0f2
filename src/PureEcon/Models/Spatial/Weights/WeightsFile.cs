using System.Globalization;
using System.Text;

namespace PureEcon.Spatial;

/// <summary>The text format of Stata's <c>spmatrix import</c> and <c>export</c>.</summary>
internal static class WeightsFile
{
    private const int MostWritten = 20_000;
    private const string Form =
        "Write the number of units, and then a line for each with its id and its weights, between spaces and with decimal points.";

    public static Fin<SpatialWeights> Read(string path, string id) =>
        DataFile.Read(path, stream => Parse(stream, id));

    public static Fin<Unit> Write(string path, SpatialWeights weights)
    {
        if (weights.Units.Count > MostWritten)
            return new LimitExceeded(
                "The number of units in a full matrix",
                MostWritten,
                "Write the dataset of ToLinks (spmatrix export, links)."
            );
        if (weights.Units[0].Text is not null)
            return new UnwritableFile(
                path,
                "its format has only numeric ids",
                "Write the dataset of ToLinks (spmatrix export, links)."
            );
        var (matrix, line) = (weights.ToMatrix(), new string[weights.Units.Count]);
        return AtomicFile.Write(
            path,
            stream =>
            {
                using var writer = new StreamWriter(stream, leaveOpen: true) { NewLine = "\n" };
                writer.WriteLine(Spelling.Number(matrix.Rows));
                foreach (var (row, unit) in weights.Units.Index())
                {
                    Array.Fill(line, "0");
                    foreach (var (column, value) in matrix.EntriesOf(row))
                        line[column] = Spelling.Number(value);
                    writer.WriteLine($"{unit} {string.Join(' ', line)}");
                }
            }
        );
    }

    private static Fin<SpatialWeights> Parse(Stream stream, string id)
    {
        using var reader = new StreamReader(
            stream,
            Encoding.UTF8,
            detectEncodingFromByteOrderMarks: true,
            leaveOpen: true
        );
        var (count, number, ids, links) = (
            -1,
            0,
            new List<Level>(),
            new List<(int Row, int Column, double Weight)>()
        );
        while (reader.ReadLine() is { } line)
        {
            number++;
            // Control-Z ends some files from Windows.
            var cells = line.Trim('\u001a').Split(default(char[]), StringSplitOptions.RemoveEmptyEntries);
            if (cells.Length == 0)
                continue;
            var numbers = Array.ConvertAll(cells, cell => Number(cell, number));
            if (count < 0)
            {
                count =
                    numbers is [var only and >= 1 and <= int.MaxValue] && double.IsInteger(only)
                        ? (int)only
                        : throw new DataFile.Fault(Invariant($"line {number} is not the number of units"), Form);
                continue;
            }
            if (numbers.Length - 1 != count)
                throw new DataFile.Fault(
                    Invariant($"line {number} has {numbers.Length - 1} weights for {count} units"),
                    Form
                );
            links.AddRange(
                numbers
                    .Skip(1)
                    .Select((weight, column) => (ids.Count, column, weight))
                    .Where(link => link.weight != 0)
            );
            ids.Add(numbers[0]);
            if (links.Count > SparseAlgebra.MostEntries)
                return SparseAlgebra.TooManyEntries;
        }
        if (ids.Count != count)
            throw new DataFile.Fault(
                count < 0 ? "it is empty" : Invariant($"it has {ids.Count} lines of weights for {count} units"),
                Form
            );
        if (ids.CountBy(unit => unit).FirstOrDefault(uses => uses.Value > 1) is { Value: > 1 } repeated)
            throw new DataFile.Fault($"two lines have the id {repeated.Key}", "Give each unit its own id.");
        return SpatialWeights.Of(id, links.Select(link => (ids[link.Row], ids[link.Column], link.Weight)), ids);
    }

    private static double Number(string cell, int line) =>
        double.TryParse(cell, NumberStyles.Float, CultureInfo.InvariantCulture, out var value)
        && double.IsFinite(value)
            ? value
            : throw new DataFile.Fault(
                Invariant($"line {line} has '{Spelling.Shorten(cell)}', which is not a number"),
                Form
            );
}
