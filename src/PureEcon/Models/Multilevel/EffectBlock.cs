namespace PureEcon;

/// <summary>The covariance of some named effects as formulas of unbounded parameters.</summary>
internal sealed class EffectBlock
{
    private readonly string[] names;
    private readonly EffectCovariance structure;

    /// <param name="names">The effects.</param>
    /// <param name="structure">Their covariance.</param>
    /// <param name="variances">A start for each one's variance.</param>
    /// <param name="varianceName">The name of the log variance of a lone effect, if it has a traditional one.</param>
    public EffectBlock(string[] names, EffectCovariance structure, double[] variances, string? varianceName = null)
    {
        (this.names, this.structure) = (names, names.Length == 1 ? EffectCovariance.Independent : structure);
        var logs = Array.ConvertAll(variances, Math.Log);
        Parameters =
        [
            .. IsShared
                ? [($"lnvar({All})", logs.Average())]
                : names.Select((name, k) => (varianceName ?? $"lnvar({name})", logs[k])),
            .. this.structure switch
            {
                EffectCovariance.Exchangeable => [($"atcorr({All})", 0.0)],
                EffectCovariance.Unstructured => Below.Select(pair =>
                    ($"atcorr({names[pair.Row]},{names[pair.Column]})", 0.0)
                ),
                _ => [],
            },
        ];
        Factor = Calculus.Simplify([
            .. CorrelationFactor().SelectMany((row, k) => row.Select(entry => Deviation(k) * entry)),
        ]);
    }

    /// <summary>Each one's name among the ancillary coefficients, and its start.</summary>
    public (string Name, double Start)[] Parameters { get; }

    /// <summary>Cholesky's factor, packed.</summary>
    public Expr[] Factor { get; }

    /// <summary>The variances, and any covariances and correlations.</summary>
    public IEnumerable<(Label, Expr)> Reported
    {
        get
        {
            Expr Covariance(int i, int j) =>
                Expr.Sum(
                    Enumerable.Range(0, j + 1).Select(k => Factor[Jet.Packed(i, k)] * Factor[Jet.Packed(j, k)])
                );
            var pairs = structure switch
            {
                EffectCovariance.Exchangeable => Below.Take(1),
                EffectCovariance.Unstructured => Below,
                _ => [],
            };
            string NameOf(int i, int j) => IsShared ? All : $"{names[i]},{names[j]}";
            return
            [
                .. (IsShared ? [All] : names).Select(
                    (name, k) => (new Label("", $"var({name})", IntervalScale.Log), Expr.Exp(Parameter(k)))
                ),
                .. pairs.Select(pair =>
                    (new Label("", $"cov({NameOf(pair.Column, pair.Row)})"), Covariance(pair.Row, pair.Column))
                ),
                .. pairs.Select(pair =>
                    (
                        new Label("", $"corr({NameOf(pair.Row, pair.Column)})", IntervalScale.Atanh),
                        Covariance(pair.Row, pair.Column) / (Deviation(pair.Row) * Deviation(pair.Column))
                    )
                ),
            ];
        }
    }

    private bool IsShared => structure is EffectCovariance.Exchangeable or EffectCovariance.Identity;

    private string All => string.Join(' ', names);

    private IEnumerable<(int Row, int Column)> Below =>
        from i in Enumerable.Range(0, names.Length)
        from j in Enumerable.Range(0, i)
        select (i, j);

    /// <summary>An effect as a formula of the parameters and of the block's draws, which are numbered from <paramref name="firstDraw"/>.</summary>
    public Expr ValueOf(int effect, int firstDraw) =>
        Calculus.Simplify([
            Expr.Sum(
                Enumerable
                    .Range(0, effect + 1)
                    .Select(j => Factor[Jet.Packed(effect, j)] * new DrawNode(firstDraw + j))
            ),
        ])[0];

    /// <summary>Cholesky's factor of a symmetric matrix of formulas, row by row.</summary>
    public static Expr[][] Cholesky(int size, Func<int, int, Expr> entry)
    {
        var rows = new Expr[size][];
        for (var i = 0; i < size; i++)
        {
            rows[i] = new Expr[i + 1];
            for (var j = 0; j <= i; j++)
            {
                var rest = Calculus.Simplify([
                    entry(i, j) - Expr.Sum(Enumerable.Range(0, j).Select(k => rows[i][k] * rows[j][k])),
                ])[0];
                // Where nothing is left, the root's derivative would be zero over zero.
                rows[i][j] = i == j ? Expr.Sqrt(Expr.Max(rest, 1e-200)) : rest / rows[j][j];
            }
        }
        return rows;
    }

    private Expr Parameter(int position) => Expr.Parameter(Label.Ancillary + Parameters[position].Name);

    private Expr Deviation(int effect) => Expr.Exp(0.5 * Parameter(IsShared ? 0 : effect));

    /// <summary>Unstructured parameters are partial correlations given the earlier effects, so that any values give a valid matrix.</summary>
    private Expr[][] CorrelationFactor()
    {
        var size = names.Length;
        if (structure == EffectCovariance.Exchangeable)
            return Cholesky(
                size,
                (i, j) => i == j ? 1 : Expr.Expm1(2 * Parameter(1)) / (Expr.Exp(2 * Parameter(1)) + (size - 1))
            );
        Expr[] Row(int i)
        {
            var (row, rest) = (new Expr[i + 1], (Expr)1);
            for (var j = 0; j < i; j++)
            {
                var angle = structure == EffectCovariance.Unstructured ? Parameter(size + Jet.Packed(i - 1, j)) : 0;
                (row[j], rest) = (rest * Expr.Tanh(angle), rest / Expr.Function("cosh", angle));
            }
            row[i] = rest;
            return row;
        }
        return [.. Enumerable.Range(0, size).Select(Row)];
    }
}
