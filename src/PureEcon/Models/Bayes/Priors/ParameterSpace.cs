namespace PureEcon.Bayes;

/// <summary>A model's quantities with their priors: which are sampled, in what order, and within what limits.</summary>
internal sealed class ParameterSpace
{
    private readonly List<Declared> all;
    private readonly ModelQuantities model;
    private readonly Dictionary<int, int> stated = [];
    private readonly List<(Prior Prior, int[] Members)> assigned = [];

    private ParameterSpace(ModelQuantities model) => (this.model, all) = (model, [.. model.Read]);

    /// <summary>What is sampled: parameters, and then effects.</summary>
    public Declared[] Sampled { get; private set; } = [];

    public PriorTerm[] Terms { get; private set; } = [];

    /// <summary>For each quantity that the likelihood reads, its position among the sampled ones; negative if it is fixed.</summary>
    public int[] Positions { get; private set; } = [];

    /// <summary>Each prior with the names that it ended up with, defaults included.</summary>
    public IEnumerable<Prior> Priors =>
        assigned.Select(each =>
            each.Prior.On([.. each.Members.Select(j => ShortName(j, each.Members)).Distinct()])
        );

    public IEnumerable<Label> WithUsualPrior =>
        all.Where((each, j) => !stated.ContainsKey(j) && each.Set is null).Select(each => each.Label);

    public static Fin<ParameterSpace> Of(ModelQuantities model, ValueList<Prior> priors)
    {
        var space = new ParameterSpace(model);
        return from _ in space.Assign(priors) from terms in space.Arrange() select space;
    }

    public Prior PriorOf(int declared) => assigned.First(each => each.Members.Contains(declared)).Prior;

    public Fin<int[]> Find(string name) => ModelQuantities.Find(Sampled, name, model.Data);

    /// <summary>What the likelihood reads, at a point of the sampler.</summary>
    public double[] Read(double[] point)
    {
        var values = new double[Positions.Length];
        for (var j = 0; j < values.Length; j++)
            values[j] = Positions[j] < 0 ? all[j].Unknown.Start : point[Positions[j]];
        return values;
    }

    /// <summary>A likelihood of what it reads, as one of what is sampled.</summary>
    public LogDensity Around(LogDensity likelihood) =>
        (point, gradient) =>
        {
            var own = gradient is null ? null : new double[Positions.Length];
            var value = likelihood(Read(point), own);
            for (var j = 0; own is not null && j < own.Length; j++)
                if (Positions[j] >= 0)
                    gradient![Positions[j]] += own[j];
            return value;
        };

    private Fin<Unit> Assign(ValueList<Prior> priors)
    {
        // A name that some prior reads and the model lacks is a hyperparameter.
        all.AddRange(model.Offered);
        foreach (var name in priors.SelectMany(NamesReadBy).Where(name => PositionOf(name) < 0))
            all.Add(new(new(new("", name), 0, 1) { IsHyperparameter = true }, null));
        var (order, mentions) = (new Dictionary<int, int>(), 0);
        foreach (var (i, prior) in priors.Index())
        {
            if (prior.Parameters.Count == 0)
                return new InvalidOption(
                    nameof(Prior),
                    $"The prior {prior} is for no parameter.",
                    "Name some with On."
                );
            if (
                prior
                    .Parameters.Each(name => ModelQuantities.Find(all, name, model.Data))
                    .Failed(out var found, out var error)
            )
                return error;
            foreach (var j in found.SelectMany(positions => positions))
                (stated[j], order[j]) = (i, mentions++);
        }
        Prior? Own(int j) => stated.TryGetValue(j, out var i) ? priors[i] : all[j].Usual;
        var (needed, seen) = (
            new List<int>(Enumerable.Range(0, model.Read.Length)),
            new System.Collections.Generic.HashSet<Prior>()
        );
        for (var next = 0; next < needed.Count; next++)
        {
            if (Own(needed[next]) is not { } prior)
                return new InvalidOption(
                    nameof(Prior),
                    $"The parameter '{all[needed[next]].Label.Term}' has no prior.",
                    "Give it one, or check its spelling."
                );
            if (seen.Add(prior))
                needed.AddRange(
                    NamesReadBy(prior).Select(PositionOf).Where(j => j >= model.Read.Length && !needed.Contains(j))
                );
        }
        if (stated.Keys.Except(needed).ToArray() is [var unread, ..])
            return new InvalidOption(
                nameof(Prior),
                $"'{all[unread].Label.Term}' has a prior, and nothing reads it.",
                "Leave that prior out."
            );
        assigned.AddRange(
            needed
                .GroupBy(j => Own(j)!)
                .Select(group => (group.Key, group.OrderBy(j => order.GetValueOrDefault(j)).ToArray()))
        );
        return Check.Passed;
    }

    private Fin<PriorTerm[]> Arrange()
    {
        if (assigned.Each(each => PriorDensity.Of(each.Prior)).Failed(out var densities, out var error))
            return error;
        foreach (
            var spread in densities
                .SelectMany(density => density.Positive)
                .OfType<ParameterNode>()
                .Select(node => PositionOf(node.Name))
        )
            Limit(spread, 0, double.PositiveInfinity);
        foreach (var ((prior, members), density) in assigned.Zip(densities))
        foreach (var j in members)
        {
            Limit(j, density.Lower, density.Upper);
            if (prior.Kind == PriorKind.Fixed)
                all[j] = all[j] with
                {
                    Unknown = all[j].Unknown with { Start = PriorDensity.NumberOf(prior.Arguments[0]) },
                };
            if (!all[j].Unknown.Allows(all[j].Unknown.Start))
                return PriorDensity.Invalid(prior, $"allows no value that '{all[j].Label.Term}' can take");
        }
        int[] sampled =
        [
            .. assigned
                .Where(each => each.Prior.Kind != PriorKind.Fixed)
                .SelectMany(each => each.Members)
                .Order()
                .OrderBy(j => all[j].Set is not null),
        ];
        if (sampled.All(j => all[j].Set is not null))
            return new InvalidOption(
                nameof(Prior),
                "Every parameter is fixed, so there is nothing to sample.",
                "Give one a distribution."
            );
        var places = Enumerable.Repeat(-1, all.Count).ToArray();
        foreach (var (place, j) in sampled.Index())
            places[j] = place;
        foreach (var (prior, members) in assigned)
            if (
                prior is { Kind: PriorKind.Normal, Arguments: [ConstantNode { Value: 0 }, ParameterNode variance] }
                && places[PositionOf(variance.Name)] is >= 0 and var place
            )
                foreach (var j in members.Where(j => all[j].IsWeak))
                    all[j] = all[j] with { Unknown = all[j].Unknown with { Variance = place } };
        (Sampled, Positions) = (Array.ConvertAll(sampled, j => all[j]), places[..model.Read.Length]);

        Expr WithNumbers(Expr formula) =>
            formula.Rewrite(node =>
                node is ParameterNode read && PositionOf(read.Name) is var j && places[j] < 0
                    ? all[j].Unknown.Start
                    : node
            );
        return assigned
            .Index()
            .Where(each =>
                each.Item.Prior.Kind is not (PriorKind.Fixed or PriorKind.Flat or PriorKind.InverseWishart)
            )
            .Each(each =>
                WhiteningOf(each.Item.Prior, each.Item.Members)
                    .Map(whitening => new PriorTerm(
                        WithNumbers(densities[each.Index].LogDensity),
                        Array.ConvertAll(each.Item.Members, j => places[j]),
                        name => places[PositionOf(name)],
                        whitening.FirstOrDefault()
                    ))
            )
            .Map(terms => Terms = terms);
    }

    /// <summary>Narrows a quantity's range, and moves its start inside.</summary>
    private void Limit(int j, double lower, double upper)
    {
        var own = all[j].Unknown;
        var narrowed = own with { Lower = Math.Max(own.Lower, lower), Upper = Math.Min(own.Upper, upper) };
        all[j] = all[j] with
        {
            Unknown = narrowed.Allows(own.Start) ? narrowed : narrowed with { Start = narrowed.Bounded(0).Value },
        };
    }

    private Fin<Whitening[]> WhiteningOf(Prior prior, int[] members)
    {
        if (prior.Kind is not (PriorKind.MultivariateNormal or PriorKind.Zellner))
            return Array.Empty<Whitening>();
        var matrix = prior.Kind == PriorKind.Zellner ? model.CrossProducts(members) : prior.Covariance;
        double[] means =
            prior.Arguments.Count == 1
                ? new double[members.Length]
                : [.. prior.Arguments.Skip(1).Select(PriorDensity.NumberOf)];
        if (matrix is null || members.Any(j => all[j].Set is not null))
            return PriorDensity.Invalid(
                prior,
                "must be for coefficients of one equation, and not for random effects"
            );
        if (means.Length != members.Length || matrix.Rows != members.Length || !matrix.Equals(matrix.Transpose()))
            return PriorDensity.Invalid(
                prior,
                $"needs a mean, and a row of a symmetric matrix, for each of {Spelling.Count(members.Length, "parameter")}"
            );
        // With R'R the matrix, R whitens if that is a precision, and the inverse of R' if it is a covariance.
        return Triangle
            .OfPositiveDefinite(matrix)
            .Map(triangle =>
                new[]
                {
                    new Whitening(
                        means,
                        prior.Kind == PriorKind.Zellner ? triangle.Whitener().Times(matrix) : triangle.Whitener()
                    ),
                }
            )
            .ToFin(PriorDensity.Invalid(prior, "has a matrix that is not positive definite"));
    }

    /// <summary>A parameter goes by its equation's name if all of that is among some members.</summary>
    private string ShortName(int j, int[] members) =>
        all[j].Set
        ?? (
            all[j].Label.Equation is not ("" or Label.Ancillary) and var equation
            && all.Index().All(each => each.Item.Label.Equation != equation || members.Contains(each.Index))
                ? $"{equation}:"
                : all[j].Label.FullName
        );

    private static IEnumerable<string> NamesReadBy(Prior prior) =>
        prior.Arguments.SelectMany(argument => argument.Parameters);

    private int PositionOf(string name) =>
        CoefficientNames.Find([.. all.Select(each => each.Label)], name).IfFail(-1);
}
