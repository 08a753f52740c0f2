namespace PureEcon.Durations;

/// <summary>Screens the regressors of a partial likelihood, maximizes it, and estimates the variance.</summary>
internal sealed class CoxEstimator(PartialLikelihoodModel model)
{
    // A search that fails with the index spread this wide has overflowed on its way to infinity.
    private const double Runaway = 20;

    public Fin<PartialLikelihoodFit> Fit(SpellSample records, Design design) =>
        from screened in Screen(records, design)
        let objective = screened.Objective
        let problem = objective.Problem
        from _ in Check.That(
            problem.Size > 0 || design.Columns.Count == 0 || model.Settings.Competing is not null,
            () =>
                new InsufficientData(
                    $"None of {Spelling.Quoted(design.Columns.Take(5).Select(column => column.Name))} varies among those who are at risk together.",
                    "Add a regressor that is not a function of time and the strata."
                )
        )
        let isShared = model.Settings.SharedBy is not null
        from plain in Maximize(
            objective,
            problem,
            isShared ? [] : model.Constraints,
            isShared ? new() : model.Optimization,
            objective.AtZero.Point
        )
        from solved in isShared
            ? WithFrailty(objective, plain, screened.Omitted)
            : Infer(objective, plain, screened.Omitted)
        select new PartialLikelihoodFit(solved, model, problem.Competing?.Count);

    private Fin<(CoxObjective Objective, Omission[] Omitted)> Screen(SpellSample records, Design design)
    {
        if (
            ObjectiveOf(records, design).Failed(out var objective, out var error)
            || objective.Screen().Failed(out var triangle, out error)
        )
            return error;
        var (kept, information) = (triangle.Kept, objective.AtZero.Hessian!.Times(-1));
        Omission[] omitted =
        [
            .. from j in Enumerable.Range(0, design.Columns.Count).Except(kept)
            select new Omission(
                design.Columns[j],
                triangle.Inverse().Times(information.Select(kept, [j]).Column(0)),
                "among those who are at risk together it is constant, or collinear with other regressors"
            ),
        ];
        return omitted.Length == 0
            ? (objective, omitted)
            : ObjectiveOf(records, design with { Columns = [.. kept.Select(j => design.Columns[j])] })
                .Map(rest => (rest, omitted));
    }

    private Fin<CoxObjective> ObjectiveOf(SpellSample records, Design design, bool isResample = false) =>
        CoxProblem.Of(model, records, design, isResample).Map(problem => new CoxObjective(problem));

    private Fin<DurationSolved> Infer(CoxObjective objective, Peak peak, Omission[] omitted)
    {
        var problem = objective.Problem;
        Solved SolvedAt(CoxObjective on, Peak at) =>
            new(SolutionOf(problem, at, omitted, () => on.Sandwich(at.Point, at.Inverse)));
        Fin<Solved> On(Frame rows) =>
            ReferenceEquals(rows.Sample, problem.Records.Sample)
                ? SolvedAt(objective, peak)
                : from again in ObjectiveOf(problem.Records.On(rows.Sample), rows.Design, isResample: true)
                from at in Maximize(
                    again,
                    again.Problem,
                    model.Constraints,
                    model.Optimization with
                    {
                        Start = [],
                    },
                    peak.Point
                )
                select SolvedAt(again, at);
        return from inferred in Inference.Run(model, problem.Frame, On)
            select Described(inferred.Inference, peak) with
            {
                Null = model.Constraints.Count == 0 ? objective.AtZero.Value : Option<double>.None,
            };
    }

    private Fin<DurationSolved> WithFrailty(CoxObjective objective, Peak plain, Omission[] omitted)
    {
        var (problem, shared) = (objective.Problem, model.Settings.SharedBy!);
        var groups = problem.Records.By(shared);
        // The variance is conventional, so nothing reads the rows that stand for scores.
        Solved SolvedAt(Peak peak) =>
            new(
                SolutionOf(
                    problem,
                    peak,
                    omitted,
                    () => new Sandwich(GivenTheta(peak.Inverse), peak.Inverse, problem.Frame.Rows)
                )
            );
        return from _ in SharedFrailtyEstimator.CheckGroups(shared, groups.Count)
            from peak in Maximize(
                new CoxFrailty(objective, groups),
                problem,
                model.Constraints,
                model.Optimization,
                [.. plain.Point, -1]
            )
            from inferred in Inference.Run<Solved>(model, problem.Frame, _ => SolvedAt(peak))
            select Described(inferred.Inference, peak) with
            {
                WithoutFrailty = model.Constraints.Count == 0 ? plain : Option<Peak>.None,
                Groups = groups.Count,
                Notes = [.. SharedFrailtyEstimator.LateEntryNote(problem.Records)],
            };
    }

    /// <summary>As in Stata and R, the coefficients' variance takes θ as known.</summary>
    private static Matrix GivenTheta(Matrix inverse)
    {
        var last = inverse.Rows - 1;
        return inverse[last, last] == 0
            ? inverse
            : Matrix.Create(
                inverse.Rows,
                inverse.Rows,
                (i, j) =>
                    i == last && j == last ? inverse[i, j]
                    : i == last || j == last ? 0
                    : inverse[i, j] - inverse[i, last] * inverse[j, last] / inverse[last, last]
            );
    }

    private DurationSolved Described(Inference inference, Peak peak)
    {
        var (design, identity) = (inference.Design, Matrix.Identity(peak.Point.Length));
        Fin<ObjectiveValue> ObjectiveAt(Sample sample, ValueList<double> coefficients) =>
            from plain in ObjectiveOf(new(model.Spells, sample), design)
            let objective = model.Settings.SharedBy is { } shared
                ? new CoxFrailty(plain, plain.Problem.Records.By(shared))
                : (IObjective)plain
            from at in objective.At(identity, coefficients)
            select at;
        Equation main = new(Spells.EndName, model.Regressors) { Constant = false, Offset = model.Offset };
        return new(inference, [main], peak, ObjectiveAt);
    }

    private static Solution SolutionOf(
        CoxProblem problem,
        Peak peak,
        Omission[] omitted,
        Func<Fin<Sandwich>> sandwich
    )
    {
        var identity = Matrix.Identity(peak.Point.Length);
        return new(LabelsOf(problem, peak.Point.Length), peak.Point, identity, identity, sandwich)
        {
            Columns = problem.Frame.Design.Columns,
            Omitted = [.. omitted],
            Notes = peak.Notes,
            Tested =
            [
                .. Triangle
                    .OfGram(
                        peak.Inverse,
                        Enumerable.Range(0, problem.Size),
                        j => Estimates.RankShare * peak.Inverse[j, j]
                    )
                    .Kept,
            ],
        };
    }

    private static ValueList<Label> LabelsOf(CoxProblem problem, int parameters) =>
        [
            .. problem
                .Frame.Design.Columns.Select(column => new Label(column.Equation!, column.Name))
                .Append(new Label(Label.Ancillary, Frailty.Variance))
                .Take(parameters),
        ];

    private static Fin<Peak> Maximize(
        IObjective objective,
        CoxProblem problem,
        ValueList<Restriction> restrictions,
        Optimization options,
        double[] suggested
    )
    {
        double[] start = [.. suggested];
        var (labels, identity) = (LabelsOf(problem, start.Length), Matrix.Identity(start.Length));
        var attempt =
            from constraints in LinearConstraints.Of(restrictions, labels, identity)
            from _ in options.Start.Each(given =>
                CoefficientNames.Find(labels, given.Name).Map(at => start[at] = given.Value)
            )
            from peak in start.Length == 0
                ? new Peak([], objective.Evaluate([], Order.Value).Value, identity, 0, [], [])
                : new Maximization(objective, labels, identity, identity, options, problem.Frame.Execution)
                {
                    Constraints = constraints,
                    FirstAncillary = problem.Size,
                }.Run([start])
            select peak;
        if (!attempt.Failed(out _, out var error) || error is not NotConverged { LastIterate: var last })
            return attempt;
        ValueList<string> huge =
        [
            .. labels
                .Where((_, j) => Math.Abs(last[j].Value) * objective.Units[j] > Runaway)
                .Select(label => label.Term),
        ];
        return huge.Count > 0 ? new NoFiniteMaximum(huge) : error;
    }

    private sealed record Solved(Solution Solution) : ISolved;
}
