namespace PureEcon.Smoothing;

/// <summary>Builds the columns of a series regression at any size. They are B-splines or Chebyshev polynomials, which are well conditioned.</summary>
internal sealed class SeriesTerms(
    SeriesBasis basis,
    Design design,
    VariableNode[] variables,
    VariableNode[] additive,
    Dictionary<VariableNode, Observed> values
)
{
    private const int MaxDegree = 16;
    private const int MaxSplineDegree = 5;
    private const int MaxKnots = 255;
    private const int MaxColumns = 1500;

    /// <summary>The sizes to choose among, in order.</summary>
    public int[] Sizes =>
        basis switch
        {
            SeriesBasis.Powers { Degree: { } degree } => [degree],
            SeriesBasis.Powers => [.. Enumerable.Range(1, MaxDegree)],
            SeriesBasis.Splines { Places.Count: > 0 } given => [given.Places.Max(own => own.Count)],
            SeriesBasis.Splines { Knots: { } knots } => [knots],
            _ => [1, 3, 7, 15, 31, 63, 127, MaxKnots],
        };

    public static Fin<SeriesTerms> Of(
        SeriesBasis basis,
        Frame frame,
        VariableNode[] variables,
        VariableNode[] additive
    )
    {
        VariableNode[] continuous = [.. variables.Where(variable => frame.Design.FactorOf(variable) is null)];
        return from _ in Validate(basis, continuous.Length)
            from rows in SmoothRows.Of(frame.Sample, continuous, frame.Outcome)
            select new SeriesTerms(
                basis,
                frame.Design,
                variables,
                additive,
                continuous.Index().ToDictionary(each => each.Item, each => rows.Observe(rows.X[each.Index]))
            );
    }

    public Fin<DesignColumn[]> At(int size)
    {
        if (variables.Each(variable => FunctionsOf(variable, size)).Failed(out var functions, out var error))
            return error;
        var limit = basis is SeriesBasis.Powers ? size : int.MaxValue;
        List<Product> products = [new([], [], 0)];
        foreach (var own in functions.Where((_, j) => !additive.Contains(variables[j])))
        {
            products.AddRange([
                .. from next in own
                from earlier in products
                where earlier.Degree + next.Degree <= limit
                select earlier.Times(next),
            ]);
            if (products.Count > MaxColumns)
                return new LimitExceeded(
                    "The number of basis functions",
                    MaxColumns,
                    "Use fewer knots or a lower degree, or make some regressors additive or linear."
                );
        }
        products.AddRange(functions.Where((_, j) => additive.Contains(variables[j])).SelectMany(own => own));
        DesignColumn[] columns =
        [
            .. products
                .Skip(1)
                .Select(product => new DesignColumn(string.Join('#', product.Names), new(product.Factors))),
            .. design.Columns.Where(column => !variables.Any(variable => IsPlain(column, variable))),
        ];
        return columns;
    }

    private static bool IsPlain(DesignColumn column, VariableNode variable) =>
        column.Atoms is [var only] && ((only as IndicatorNode)?.Source ?? only) == variable;

    private static Fin<Unit> Validate(SeriesBasis basis, int continuous) =>
        basis is SeriesBasis.Splines splines
            ? LocalChecks.All(
                LocalChecks.Between("Degree", splines.Degree, 1, MaxSplineDegree),
                LocalChecks.Between(
                    "Knots",
                    splines.Knots ?? splines.Places.Select(own => own.Count).DefaultIfEmpty().Max(),
                    0,
                    MaxKnots
                ),
                Check.That(
                    splines.Places.Count == 0 || splines.Places.Count == continuous,
                    () =>
                        new InvalidOption(
                            "Knots",
                            Invariant(
                                $"There are {splines.Places.Count} lists of knots for {Spelling.Count(continuous, "continuous regressor")}."
                            ),
                            "Give one for each, in order."
                        )
                )
            )
            : LocalChecks.Between("Degree", ((SeriesBasis.Powers)basis).Degree ?? 1, 1, MaxDegree);

    /// <summary>The functions that, with the constant, span one variable's basis.</summary>
    private Fin<Product[]> FunctionsOf(VariableNode variable, int size)
    {
        if (!values.TryGetValue(variable, out var observed))
            return design
                .Columns.Where(column => IsPlain(column, variable))
                .Select(column => new Product([column.Name], [column.Formula], 1))
                .ToArray();
        var (low, high) = (observed.Values.Min(), observed.Values.Max());
        var degree = (basis as SeriesBasis.Splines)?.Degree ?? size;
        if (observed.Values.Distinct().Take(degree + 1).Count() <= degree)
            return new InvalidVariable(
                $"{variable}",
                Invariant($"'{variable}' has too few distinct values for a curve of degree {degree}."),
                "Enter it as a factor or a linear term, or lower the degree."
            );
        var functions = basis is SeriesBasis.Splines splines
            ? KnotsOf(variable, splines, size, low, high)
                .Map(knots => new BSplines([low, .. knots, high], degree).Of(variable))
            : Chebyshev((variable - (low + high) / 2) / ((high - low) / 2), size);
        return functions.Map(all =>
            all.Skip(1)
                .Select((function, k) => new Product([Invariant($"b{k + 1}({variable})")], [function], k + 1))
                .ToArray()
        );
    }

    private Fin<double[]> KnotsOf(
        VariableNode variable,
        SeriesBasis.Splines splines,
        int count,
        double low,
        double high
    )
    {
        bool IsInside(double knot) => knot > low && knot < high;
        if (splines.Places.Count == 0)
            return values[variable]
                .Percentiles(Enumerable.Range(1, count).Select(j => 100.0 * j / (count + 1)))
                .Distinct()
                .Where(IsInside)
                .ToArray();
        var given = splines.Places[Array.IndexOf([.. variables.Where(values.ContainsKey)], variable)];
        return given.All(IsInside)
            ? given.Distinct().Order().ToArray()
            : new InvalidOption(
                "Knots",
                Invariant($"A knot of '{variable}' is not inside its range, {low:G7} to {high:G7}."),
                "Move it, or leave it out."
            );
    }

    private static Expr[] Chebyshev(Expr u, int degree)
    {
        List<Expr> polynomials = [1, u];
        while (polynomials.Count <= degree)
            polynomials.Add(2 * u * polynomials[^1] - polynomials[^2]);
        return [.. polynomials];
    }

    private sealed record Product(string[] Names, Expr[] Factors, int Degree)
    {
        public Product Times(Product other) =>
            new([.. Names, .. other.Names], [.. Factors, .. other.Factors], Degree + other.Degree);
    }
}
