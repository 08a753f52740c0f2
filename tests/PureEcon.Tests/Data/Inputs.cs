using System.Text;
using LanguageExt;

namespace PureEcon.Tests;

/// <summary>A file that is deleted with its scope.</summary>
internal sealed class ScratchFile(string extension) : IDisposable
{
    public string Path { get; } =
        System.IO.Path.Combine(System.IO.Path.GetTempPath(), $"{Guid.NewGuid():N}{extension}");

    public string Holding(byte[] bytes)
    {
        File.WriteAllBytes(Path, bytes);
        return Path;
    }

    public string Holding(string text) => Holding(Encoding.UTF8.GetBytes(text));

    public void Dispose() => File.Delete(Path);
}

/// <summary>Small inputs, sound and damaged, and views of what comes of them.</summary>
internal static class Inputs
{
    public const double NaN = double.NaN;

    public static Fin<Dataset> Csv(string text, CsvOptions? options = null) =>
        Csv(Encoding.UTF8.GetBytes(text), options);

    public static Fin<Dataset> Csv(byte[] bytes, CsvOptions? options = null)
    {
        using var file = new ScratchFile(".csv");
        return Dataset.ReadCsv(file.Holding(bytes), options);
    }

    /// <summary>A dataset from comma-separated lines, with a slash for each line end.</summary>
    public static Dataset Lines(string lines) =>
        Csv(lines.Replace(" / ", "\n", StringComparison.Ordinal)).Succeeds();

    /// <summary>A column as a person would read it, with bars between the rows.</summary>
    public static string Shown(this Dataset data, string name) =>
        string.Join('|', Enumerable.Range(0, data.RowCount).Select(data.Column(name).Succeeds().Display));

    /// <summary>Copies of the texts, each with up to three characters removed or pieces put in.</summary>
    public static IEnumerable<string> Mutations(string[] texts, string[] pieces, int count)
    {
        var random = new Random(count);
        for (var i = 0; i < count; i++)
        {
            var text = texts[i % texts.Length];
            for (var edits = random.Next(1, 4); edits > 0; edits--)
            {
                var at = random.Next(text.Length);
                text =
                    random.Next(3) == 0 && text.Length > 1
                        ? text.Remove(at, 1)
                        : text.Insert(at, pieces[random.Next(pieces.Length)]);
            }
            yield return text;
        }
    }

    /// <summary>Every input gives a value or a typed error, and each of the two occurs.</summary>
    public static void NeverThrows<TInput, T>(IEnumerable<TInput> inputs, Func<TInput, Fin<T>> run)
    {
        var outcomes = new System.Collections.Generic.HashSet<bool>();
        Assert.All(
            inputs,
            input =>
            {
                var result = run(input);
                outcomes.Add(result.IsSucc);
                if (result.IsFail)
                    Assert.NotEmpty(result.Fails().Remedy);
            }
        );
        Assert.Equal(2, outcomes.Count);
    }
}
