namespace PureEcon.Learning;

/// <summary>Bayes's rule among normal densities.</summary>
/// <param name="Kept">The columns that are used: those that the earlier ones do not span.</param>
/// <param name="Means">Each category's means of them.</param>
/// <param name="Whiteners">Inverse roots of the covariances: one for all categories, or one for each.</param>
/// <param name="Priors">The categories' probabilities.</param>
internal sealed record NormalRule(int[] Kept, double[][] Means, Matrix[] Whiteners, double[] Priors) : Rule
{
    public static Fin<NormalRule> Of(TrainingSet training, TrainingRows rows, bool isPooled, double[] priors)
    {
        var (members, starts) = Grouping.Of(rows.Outcomes).Members();
        Expr[] formulas = [.. training.Design.Columns.Select(column => column.Formula)];
        return from overall in Scatter.Of(training.Binder, formulas, rows.Sample)
            let kept = overall.Independent(Enumerable.Range(0, formulas.Length)).Kept.ToArray()
            from _ in Check.That(
                kept.Length > 0,
                () => new InsufficientData("No regressor varies in the sample.", "Name others.")
            )
            from groups in Enumerable
                .Range(0, rows.Width)
                .Each(j =>
                    Scatter.Of(training.Binder, formulas, rows.Sample.OfRows(members[starts[j]..starts[j + 1]]))
                )
            from whiteners in isPooled
                ? Whitener(groups, kept, training.Design, "the categories").Map(only => new[] { only })
                : groups
                    .Index()
                    .Each(each =>
                        Whitener(
                            [each.Item],
                            kept,
                            training.Design,
                            $"the category {rows.Categories[each.Index].Name}"
                        )
                    )
            select new NormalRule(
                kept,
                Array.ConvertAll(groups, own => RowSet.Of(kept).Gather(own.Means)),
                whiteners,
                priors
            )
            {
                Categories = rows.Categories,
            };
    }

    protected override bool IsConsistent(int columns) =>
        Kept.All(j => j >= 0 && j < columns)
        && (Means.Length, Priors.Length) == (Width, Width)
        && (Whiteners.Length == 1 || Whiteners.Length == Width)
        && Means.All(means => means.Length == Kept.Length)
        && Whiteners.All(each => (each.Rows, each.Columns) == (Kept.Length, Kept.Length));

    protected override Func<BlockRule> Prepare()
    {
        var (width, size) = (Width, Kept.Length);
        Matrix WhitenerOf(int category) => Whiteners[category % Whiteners.Length];
        // Rows are measured from the first category's means, so that a pooled covariance whitens each row only once.
        double[][] centres =
        [
            .. Means.Select((means, j) => WhitenerOf(j).Times(Maximizer.Along(means, Means[0], -1))),
        ];
        double[] constants =
        [
            .. Priors.Select((prior, j) => Math.Log(prior) + WhitenerOf(j).Diagonal().Sum(Math.Log)),
        ];
        return () =>
        {
            var (point, whitened) = (new double[size], new double[size]);
            return (columns, start, count, predicted) =>
            {
                for (var i = 0; i < count; i++)
                {
                    for (var k = 0; k < size; k++)
                        point[k] = columns[Kept[k]][start + i] - Means[0][k];
                    var scores = predicted.Slice(i * width, width);
                    for (var j = 0; j < width; j++)
                    {
                        for (var k = 0; k < size && j < Whiteners.Length; k++)
                            whitened[k] = Sums.Dot(point.AsSpan(0, k + 1), Whiteners[j].Row(k));
                        scores[j] = constants[j] - Points.SquaredDistance(whitened, centres[j]) / 2;
                    }
                    Softmax(scores);
                }
            };
        };
    }

    private static Fin<Matrix> Whitener(Scatter[] groups, int[] kept, Design design, string within)
    {
        var squares = groups.Select(group => group.Centered).Aggregate((sum, next) => sum.Plus(next));
        var triangle = Triangle.OfGram(
            squares,
            kept,
            j => Math.Max(CrossProducts.CollinearShare * squares[j, j], groups.Sum(group => group.Noise(j)))
        );
        return kept.Except(triangle.Kept).Select(j => design.Columns[j].Name).FirstOrDefault() is { } name
            ? new InvalidVariable(
                name,
                $"Within {within}, '{name}' is constant or a combination of other regressors, so the covariance is singular.",
                "Leave it out, get more rows, or classify by neighbours or trees."
            )
            : triangle.Whitener().Times(Math.Sqrt(groups.Sum(group => group.TotalWeight - 1)));
    }
}
