using PureEcon.Choice;

namespace PureEcon.Bayes;

/// <summary>
/// A multinomial probit as a system of normal regressions, one for each alternative's utility less the base's, with a row
/// for each choice set. The scale alternative comes first. The base has the last position, and a utility of zero.
/// </summary>
/// <param name="Columns">By alternative and coefficient, the regressor less the base's.</param>
/// <param name="IsOffered">By alternative, whether each set has it. The utility of one that is absent is not restricted.</param>
/// <param name="Chosen">Each set's choice.</param>
internal sealed record LatentUtilities(double[][][] Columns, bool[][] IsOffered, int[] Chosen)
{
    public int Equations => Columns.Length;

    public int Coefficients => Columns[0].Length;

    /// <summary>For each pair of equations, the cross-products of their columns.</summary>
    public Matrix[][] Grams { get; } =
        Array.ConvertAll(
            Columns,
            left =>
                Array.ConvertAll(
                    Columns,
                    right => Matrix.Create(left.Length, right.Length, (i, j) => Sums.Dot(left[i], right[j]))
                )
        );

    public static Fin<LatentUtilities> Of(ChoiceFit fit, Execution execution)
    {
        var (utility, sample) = ((Utility)fit.Predictor, fit.Sample);
        var (errors, baseline) = (
            ((ProbitLaw)utility.Law).Covariance,
            fit.Alternatives.ToList().IndexOf((string)fit.Base)
        );
        int[] order =
        [
            .. Enumerable
                .Range(0, fit.Alternatives.Count)
                .OrderBy(each => each == baseline)
                .ThenBy(each => errors[Jet.Packed(each, each)].Parameters.Count > 0),
        ];
        int[] starts =
        [
            .. utility
                .Keys.OfSet.SelectMany(key => PanelIndex.RunsOf(sample.Data[key], sample.Rows))
                .Distinct()
                .Order(),
        ];
        LatentUtilities Arranged(double[][] read)
        {
            var (count, sets) = (utility.Terms.Count, starts.Length - 1);
            var columns = Array.ConvertAll(order, _ => Array.ConvertAll(read[..count], _ => new double[sets]));
            var (isOffered, chosen) = (Array.ConvertAll(order, _ => new bool[sets]), new int[sets]);
            for (var set = 0; set < sets; set++)
            for (var row = starts[set]; row < starts[set + 1]; row++)
            {
                var position = Array.IndexOf(order, (int)read[count + 2][row]);
                (isOffered[position][set], chosen[set]) = (true, read[count][row] != 0 ? position : chosen[set]);
                for (var j = 0; j < count; j++)
                    columns[position][j][set] = read[j][row];
            }
            foreach (var own in columns[..^1])
                for (var j = 0; j < count; j++)
                    Sums.AddScaled(own[j], columns[^1][j], -1);
            return new(columns[..^1], isOffered, chosen);
        }
        return utility
            .Bind(new(sample.Data), fit.OutcomeVariable!, utility.AlternativeNumber)
            .Map(bound => Arranged(bound.Evaluate(sample.Rows, execution)));
    }

    /// <summary>Utilities that agree with the choices.</summary>
    public double[][] Start() =>
        [
            .. Enumerable
                .Range(0, Equations + 1)
                .Select(own =>
                    Array.ConvertAll(
                        Chosen,
                        chosen =>
                            own == Equations ? 0.0
                            : own == chosen ? 1
                            : -1
                    )
                ),
        ];

    /// <summary>Writes the utilities less their means.</summary>
    public void FillErrors(double[][] utilities, ReadOnlySpan<double> coefficients, double[][] errors)
    {
        for (var own = 0; own < Equations; own++)
        {
            utilities[own].CopyTo(errors[own], 0);
            for (var j = 0; j < Coefficients; j++)
                Sums.AddScaled(errors[own], Columns[own][j], -coefficients[j]);
        }
    }

    /// <summary>Draws each utility given the others: above its rivals if it was chosen, and otherwise below the chosen one.</summary>
    public void Redraw(double[][] utilities, double[][] errors, Matrix precision, Draws draws)
    {
        for (var own = 0; own < Equations; own++)
        {
            var deviation = 1 / Math.Sqrt(precision[own, own]);
            var weights = precision.Row(own);
            for (var set = 0; set < Chosen.Length; set++)
            {
                var (pull, before) = (0.0, utilities[own][set]);
                for (var other = 0; other < Equations; other++)
                    pull += weights[other] * errors[other][set];
                var mean = before - pull / weights[own];
                var standard =
                    !IsOffered[own][set] ? draws.Normal()
                    : own == Chosen[set] ? draws.NormalAbove((BestRival(utilities, set) - mean) / deviation)
                    : -draws.NormalAbove((mean - utilities[Chosen[set]][set]) / deviation);
                utilities[own][set] = mean + deviation * standard;
                errors[own][set] += utilities[own][set] - before;
            }
        }
    }

    private double BestRival(double[][] utilities, int set)
    {
        var best = double.NegativeInfinity;
        for (var other = 0; other <= Equations; other++)
            if (other != Chosen[set] && IsOffered[other][set])
                best = Math.Max(best, utilities[other][set]);
        return best;
    }
}
