namespace PureEcon.Treatment;

/// <summary>A claim about one part of a decomposition, at all its quantiles.</summary>
public enum ProcessHypothesis
{
    /// <summary>It is zero.</summary>
    Zero,

    /// <summary>It equals its value at the quantile nearest the median.</summary>
    Constant,

    /// <summary>It is nowhere negative.</summary>
    NotNegative,

    /// <summary>It is nowhere positive.</summary>
    NotPositive,
}

/// <summary>One quantile's stretch of a band that covers a whole part at the fit's confidence level.</summary>
public sealed record UniformBand(string Part, double Quantile, double Value, double Low, double High);

/// <summary>The bootstrap p-values of the largest standardized departure from a hypothesis, and of their sum of squares.</summary>
public sealed record ProcessTest(
    string Part,
    ProcessHypothesis Hypothesis,
    double KolmogorovSmirnov,
    double CramerVonMises
);

/// <summary>Bands and tests from the bootstrap's replicates, each centred at the estimate and divided by its standard error.</summary>
public sealed record UniformInference : Reportable
{
    private const int Effects = 3;

    internal UniformInference(Estimates estimates, Matrix replicates, ValueList<double> quantiles)
    {
        var (bands, tests) = (new List<UniformBand>(), new List<ProcessTest>());
        var middle = quantiles.Index().MinBy(each => Math.Abs(each.Item - 0.5)).Index;
        foreach (var (position, part) in QuantileDecomposition.Parts.Index())
        {
            var first = position * quantiles.Count;
            double[] values = [.. estimates.Values.Skip(first).Take(quantiles.Count)];
            double[][] errors =
            [
                .. Enumerable
                    .Range(0, replicates.Rows)
                    .Select(r => values.Select((value, j) => replicates[r, first + j] - value).ToArray()),
            ];
            var process = new Process(values, errors);
            tests.Add(process.Test(part, ProcessHypothesis.Zero, Math.Abs));
            if (position >= Effects)
                continue;
            if (quantiles.Count > 1)
                tests.Add(process.Less(middle).Test(part, ProcessHypothesis.Constant, Math.Abs));
            tests.Add(process.Test(part, ProcessHypothesis.NotNegative, t => Math.Max(-t, 0)));
            tests.Add(process.Test(part, ProcessHypothesis.NotPositive, t => Math.Max(t, 0)));
            var reach = process.Reach(estimates.ConfidenceLevel);
            bands.AddRange(
                values.Select(
                    (value, j) => new UniformBand(part, quantiles[j], value, value - reach[j], value + reach[j])
                )
            );
        }
        (Bands, Tests) = (bands.ToValueList(), tests.ToValueList());
    }

    /// <summary>The bands of the total and of its two parts.</summary>
    public ValueList<UniformBand> Bands { get; }

    /// <summary>The tests. That a misfit is zero tests a group's conditional model.</summary>
    public ValueList<ProcessTest> Tests { get; }

    private protected override Report Describe() =>
        new("Uniform bands and tests")
        {
            Tables =
            [
                new(
                    ["Part", "Quantile", "Estimate", "Low", "High"],
                    [
                        .. Bands.Select(band =>
                            ValueList.Create<Cell>(band.Part, band.Quantile, band.Value, band.Low, band.High)
                        ),
                    ]
                ),
                new(
                    ["Part", "Hypothesis", "KS p", "CvM p"],
                    [
                        .. Tests.Select(test =>
                            ValueList.Create<Cell>(
                                test.Part,
                                $"{test.Hypothesis}",
                                Cell.Fixed(test.KolmogorovSmirnov, 4),
                                Cell.Fixed(test.CramerVonMises, 4)
                            )
                        ),
                    ]
                ),
            ],
        };

    private sealed class Process(double[] values, double[][] errors)
    {
        private readonly double[] spreads =
        [
            .. values.Select((_, j) => Moments.StandardDeviation(Array.ConvertAll(errors, error => error[j]))),
        ];

        public Process Less(int position)
        {
            double[] Change(double[] path) => Array.ConvertAll(path, value => value - path[position]);
            return new(Change(values), Array.ConvertAll(errors, Change));
        }

        public double[] Reach(double level)
        {
            var critical = OrderStatistics.Quantile(
                Array.ConvertAll(errors, error => Standardized(error).Max(Math.Abs)),
                null,
                level
            );
            return Array.ConvertAll(spreads, spread => critical * spread);
        }

        public ProcessTest Test(string part, ProcessHypothesis hypothesis, Func<double, double> departure)
        {
            double PValue(Func<IEnumerable<double>, double> size)
            {
                var observed = size(Standardized(values).Select(departure));
                return errors.Count(error => size(Standardized(error).Select(departure)) >= observed)
                    / (double)errors.Length;
            }
            return new(part, hypothesis, PValue(all => all.Max()), PValue(all => all.Sum(t => t * t)));
        }

        /// <summary>A value that no replicate moves is either no departure or a certain one.</summary>
        private IEnumerable<double> Standardized(double[] path) =>
            path.Select((value, j) => value == 0 ? 0 : value / Math.Max(spreads[j], 1e-100));
    }
}
