namespace PureEcon;

/// <summary>Lays out all of a family's indexes, given a system of the equations that a model states.</summary>
internal static class FamilyIndexes
{
    /// <summary>The family with the categories that its outcome has in a sample; itself if it is not categorical.</summary>
    public static Fin<Family> OnSample(this Family family, VariableNode outcome, Sample sample, Binder binder) =>
        family.OutcomeCategories is null
            ? family
            : OutcomeCategory.In(outcome, sample, binder).Bind(found => family.WithCategories($"{outcome}", found));

    /// <summary>Refuses a resample that lacks a category, whose parameters would run off or collide.</summary>
    public static Fin<Unit> CheckCategories(this Family family, VariableNode outcome, Sample sample) =>
        family.OutcomeCategories is null
            ? Check.Passed
            : family.OnSample(outcome, sample, new(sample.Data)).Map(_ => Unit.Default);

    /// <summary>The main index, its siblings, and then the others. One with no stated equation is a single parameter.</summary>
    public static Fin<IndexSystem> Arrange(Family family, IndexSystem stated, Binder binder)
    {
        var (layout, first) = (family.Layout, stated.Indexes[0]);
        string[] names = [layout.MainName ?? first.Equation.Name, .. layout.Siblings];
        string[] others = [.. family.Ancillaries.Select(index => index.Name).Except(layout.Siblings)];
        Fin<LinearIndex> Ancillary(string name) =>
            stated.Indexes.Skip(1).FirstOrDefault(index => index.Equation.Name == name)
            ?? IndexSystem.Bind(new(name, Terms.None), [], binder, stated.Sample, null, isAncillary: true);
        return from _ in Check.That(
                names.Length * first.Size <= Design.MaxColumns,
                () =>
                    new LimitExceeded(
                        "The number of coefficients in all the outcomes' equations",
                        Design.MaxColumns,
                        "Merge categories, or use fewer regressors."
                    )
            )
            from ancillaries in others.Each(Ancillary)
            let system = stated with
            {
                Indexes = [.. names.Select(first.Renamed), .. ancillaries],
                MainEquations = names.Length,
            }
            from arranged in layout.Thresholds.Count > 0
                ? WithThresholds(system, layout.Thresholds, binder)
                : system
            select arranged;
    }

    /// <summary>Refuses an equation that is stated twice or has no index of its own, and a name that two indexes share.</summary>
    public static Fin<Unit> CheckNames(Family family, Equation[] stated)
    {
        string[] all = [.. family.Ancillaries.Select(index => index.Name)];
        var (given, names) = (stated[1..], all.Except(family.Layout.Siblings).ToArray());
        if (
            given
                .Where(
                    (equation, i) =>
                        !names.Contains(equation.Name)
                        || given.Take(i).Any(earlier => earlier.Name == equation.Name)
                )
                .FirstOrDefault() is
            { } stray
        )
            return new InvalidOption(
                nameof(Equation),
                $"The equation '{stray.Name}' is given twice, or is no index of the {family.Name} family.",
                names.Length == 0 ? "Leave it out." : $"Choose among {Spelling.Quoted(names)}."
            );
        var uses = all.Append(family.Layout.MainName ?? stated[0].Name).CountBy(name => name);
        return uses.FirstOrDefault(name => name.Value > 1).Key is { } repeated
            ? new InvalidVariable(
                repeated,
                $"'{repeated}' names two equations of the model.",
                "Rename the outcome, or the family's index."
            )
            : Check.Passed;
    }

    /// <summary>That the coefficients of the layout's common terms are equal across the main equations.</summary>
    public static Fin<Restriction[]> Ties(Family family, IndexSystem system) =>
        from terms in Design.Expand(family.Layout.CommonSlopes, system.Sample.Data)
        from _ in terms.Each(term =>
            Check.That(
                system.Indexes[0].Frame.Design.Columns.Any(column => column.BelongsTo(term)),
                () =>
                    new InvalidVariable(
                        $"{term.Parts[0].Variable}",
                        $"'{term.Parts[0].Variable}' is to have one coefficient in all equations, but is not among the regressors in that form.",
                        "Write the term as the regressors have it, with i. before a factor."
                    )
            )
        )
        let equations = system.Indexes[..system.MainEquations]
        select (Restriction[])
            [
                .. from each in equations[0].Shape.Columns.Index()
                where equations.Length > 1 && terms.Any(each.Item.BelongsTo)
                select new Restriction([
                    .. equations.Select(index => Expr.Parameter(index.Shape.Labels[each.Index].FullName)),
                ]),
            ];

    /// <summary>The main regressors were screened and centred with a constant, which the thresholds now take over.</summary>
    public static Fin<IndexSystem> WithThresholds(IndexSystem system, ValueList<string> names, Binder binder)
    {
        int[] thresholds =
        [
            .. Enumerable
                .Range(1, system.Indexes.Length - 1)
                .Where(i => names.Contains(system.Indexes[i].Equation.Name)),
        ];
        if (
            thresholds.Prepend(0).Select(i => system.Indexes[i].Equation).FirstOrDefault(each => !each.Constant) is
            { } bare
        )
            return new InvalidOption(
                nameof(Equation.Constant),
                $"The constant of '{bare.Name}' cannot be left out, because the cut points stand for it.",
                "Remove the option, or constrain a cut point."
            );
        var main = system.Indexes[0];
        var slopes = main.Size - 1;
        int[] constants = [.. thresholds.Select(i => system.Starts[i + 1] - 2)];
        // A column's share of the constant is the same share, negated, of every threshold.
        Omission Moved(Omission omission) =>
            omission with
            {
                Alias =
                [
                    .. Enumerable
                        .Range(0, system.Size - 1)
                        .Select(j =>
                            j < slopes ? omission.Alias[j]
                            : constants.Contains(j) ? -omission.Alias[slopes]
                            : 0
                        ),
                ],
            };
        return from columns in binder.Bind(
                [.. main.Shape.Columns.Take(slopes).Select(main.Equation.Read)],
                Arithmetic.Model
            )
            let shape = main.Shape with
            {
                Labels = [.. main.Shape.Labels.Take(slopes)],
                Columns = [.. main.Shape.Columns.Take(slopes)],
                Basis = Matrix.Identity(slopes),
                InverseBasis = Matrix.Identity(slopes),
                Omitted = [.. main.Shape.Omitted.Select(Moved)],
            }
            let equation = main.Equation with
            {
                Constant = false,
            }
            select system with
            {
                Indexes =
                [
                    new(equation, main.Frame, shape, main.Units[1..], columns, main.Origins[1..]),
                    .. system.Indexes[1..],
                ],
                Thresholds = thresholds,
            };
    }
}
