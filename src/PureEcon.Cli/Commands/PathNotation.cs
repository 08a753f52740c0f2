using PureEcon.Structural;

namespace PureEcon.Cli;

/// <summary>Reads the paths of <c>sem</c>, and its options that state variances, covariances and means.</summary>
internal sealed class PathNotation(Call call)
{
    private readonly string[]? declared = call.Options.Value("lat:ent") is { } names ? Text.Words(names) : null;
    private readonly bool capitalsAreLatent = !call.Options.Flag("nocaps:latent");
    private readonly List<string> latents = [];
    private readonly HashSet<string> outcomes = [];

    /// <summary>The latent variables that <see cref="Arrows"/> met.</summary>
    public ValueList<string> Latents => [.. latents.Distinct()];

    public ValueList<Arrow> Arrows()
    {
        var options = call.Options;
        Arrow[] paths = [.. Text.Groups(call.Body).SelectMany(Paths)];
        return
        [
            .. paths,
            .. options.Flag("noc:onstant") ? outcomes.Select(name => Arrow.Mean(name) with { Fixed = 0 }) : [],
            .. options
                .Values("var:iance")
                .Concat(options.Values("cov:ariance"))
                .SelectMany(Text.Words)
                .Select(Covariance),
            .. options
                .Values("mean:s")
                .SelectMany(Text.Words)
                .Select(word => Restricted(word, name => Arrow.Mean(Names(name)))),
            .. options.Values("rel:iability").SelectMany(text => Text.Words(text).Chunk(2)).Select(Reliability),
        ];
    }

    /// <summary>A number after @ fixes an arrow, and a name equates it with others. Any other text is left to <paramref name="read"/>.</summary>
    private static Arrow Restricted(string word, Func<string, Arrow> read) =>
        Text.Cut(word, '@') switch
        {
            (var name, null) => read(name),
            (var name, [var first, ..] label)
                when char.IsLetter(first) && label.All(c => char.IsLetterOrDigit(c) || c == '_') => read(name) with
            {
                Shared = label,
            },
            var (name, value) => read(name) with { Fixed = Text.Number(value) },
        };

    private List<Arrow> Paths(string text)
    {
        var (path, rest) = Text.Cut(text, ',');
        var (heads, tails) =
            path.Split("<-") is [var left, var right] ? (left, right)
            : path.Split("->") is [var from, var to] ? (to, from)
            : throw call.Usage("(OUTCOMES <- SOURCES) ...");
        var options = new Options("a path", rest ?? "");
        string[] sources =
        [
            .. Text.Words(tails),
            .. options.Flag("noc:onstant") ? ["_cons@0"] : Array.Empty<string>(),
        ];
        options.RefuseLeftovers();
        if (sources.Length == 0 || Text.Words(heads).Length == 0)
            throw call.Usage("(OUTCOMES <- SOURCES) ...");
        List<Arrow> arrows = [];
        foreach (var (head, restriction) in Text.Words(heads).Select(word => Text.Cut(word, '@')))
        {
            var targets = Names(head);
            outcomes.UnionWith(Text.Words(targets));
            // A restriction may stand at either end, as in (X -> x1@1 x2).
            arrows.AddRange(
                sources.Select(source =>
                    Restricted(
                        restriction is null || source.StartsWith("_cons", StringComparison.Ordinal)
                            ? source
                            : $"{source}@{restriction}",
                        name => name == "_cons" ? Arrow.Mean(targets) : Arrow.Path(Names(name), targets)
                    )
                )
            );
        }
        return arrows;
    }

    private Arrow Covariance(string word) =>
        Restricted(
            word,
            text =>
                Text.Cut(text, '*') is (var first, { } second)
                    ? Arrow.Covariance(Source(first), Source(second))
                    : Arrow.Variance(Source(text))
        );

    private Arrow Reliability(string[] pair) =>
        pair is [var name, var share]
            ? Arrow.Reliability(Names(name), Text.Number(share))
            : throw new Refusal("Write reliability() as pairs of a variable and a number.");

    /// <summary>An outcome varies through its error, e.NAME.</summary>
    private string Source(string word)
    {
        var isError = word.StartsWith("e.", StringComparison.Ordinal);
        var name = Names(isError ? word[2..] : word);
        return outcomes.Contains(name) == isError
            ? name
            : throw new Refusal(
                isError
                    ? $"'{name}' has no path into it, and so no error."
                    : $"'{name}' has a path into it: write e.{name} for its error."
            );
    }

    private string Names(string word)
    {
        var isLatent =
            declared?.Contains(word)
            ?? (
                capitalsAreLatent
                && word is [>= 'A' and <= 'Z', ..]
                && word.All(c => char.IsLetterOrDigit(c) || c == '_')
                && !call.Data.Contains(word)
            );
        if (isLatent)
            latents.Add(word);
        return isLatent ? word
            : word.Contains('.', StringComparison.Ordinal) ? call.Notation.Unabbreviated(word)
            : string.Join(' ', call.Notation.Variables(word));
    }
}
