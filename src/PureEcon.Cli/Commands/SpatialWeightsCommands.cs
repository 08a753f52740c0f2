using PureEcon.Spatial;

namespace PureEcon.Cli;

/// <summary>Making, describing and applying spatial weights.</summary>
internal sealed class SpatialWeightsCommands : Topic
{
    public override Definition[] Commands => [new("spmatrix", Dispatch), new("spgen:erate", Generate)];

    /// <summary>The weights of a name, keyed by the id that is declared now.</summary>
    public static SpatialWeights Named(Call call, string name) =>
        Stored(call, name) is var weights && call.Session.SpatialSettings is { } settings
            ? weights with
            {
                Id = settings.Id,
            }
            : weights;

    private static SpatialWeights Stored(Call call, string name) =>
        call.Session.SpatialWeights.GetValueOrDefault(name.Trim())
        ?? throw new Refusal($"There is no spatial matrix '{name.Trim()}'. Make it with spmatrix create.");

    private static Outcome Dispatch(Call call) =>
        Text.Choose<Func<Call, Outcome>>(
            Text.FirstWord(call.Body).First,
            "subcommand of spmatrix",
            ("create", Create),
            ("import", Import),
            ("export", Export),
            (
                "normalize",
                each =>
                    Keep(
                        each,
                        Stored(each, each.Body).Normalize(Scaling(each, "spectral")).OrRefuse(),
                        isNew: false
                    )
            ),
            ("sum:marize", Summarize),
            (
                "copy",
                each =>
                    each.Words is [var old, var name]
                        ? Keep(each, Stored(each, old) with { Name = name })
                        : throw each.Usage("copy OLD NEW")
            ),
            (
                "drop",
                each =>
                    each.Change(
                        each.Session with
                        {
                            SpatialWeights = each.Session.SpatialWeights.Remove(Stored(each, each.Body).Name),
                        }
                    )
            ),
            ("clear", each => each.Change(each.Session with { SpatialWeights = [] })),
            ("dir", List)
        )(call.Subcommand());

    private static Normalization Scaling(Call call, string usual) =>
        Text.Choose(
            call.Options.Value("norm:alize") ?? usual,
            "normalization",
            ("spec:tral", Normalization.Spectral),
            ("minmax", Normalization.MinMax),
            ("row", Normalization.Row),
            ("none", Normalization.None)
        );

    private static Outcome Keep(Call call, SpatialWeights weights, bool isNew = true)
    {
        if (isNew && !call.Options.Flag("replace") && call.Session.SpatialWeights.ContainsKey(weights.Name))
            throw new Refusal($"The spatial matrix '{weights.Name}' exists already. Add the option replace.");
        return call.Change(
            call.Session with
            {
                SpatialWeights = call.Session.SpatialWeights.SetItem(weights.Name, weights),
            }
        ) with
        {
            Result = weights.Notes.Count == 0 ? null : new(call.Name, null) { Notes = weights.Notes },
        };
    }

    private static Outcome Create(Call call)
    {
        if (call.Words is not [var kind, var name])
            throw call.Usage("create contiguity|idistance|band|knn|peers NAME");
        var (id, options) = (SpatialSettings.Of(call).Id, call.Options);
        string Needed(string option) =>
            options.Value(option) ?? throw new Refusal($"spmatrix create {kind} needs the option {option}().");
        Locations Located() => SpatialSettings.LocationsOf(call);
        var rule = Text.Choose<Func<WeightsRule>>(
            kind,
            "kind of matrix",
            ("cont:iguity", () => Touching(call, id)),
            // Stata's vtruncate() is a limit on the weight, and so the reciprocal of one on the distance.
            (
                "idist:ance",
                () =>
                    new DistanceWeights(id, Located())
                    {
                        Cutoff = options.Number("vtr:uncate") is { } least
                            ? Math.BitDecrement(1 / least)
                            : options.Number("cutoff") ?? double.PositiveInfinity,
                        Power = options.Number("power") ?? 1,
                    }
            ),
            (
                "band",
                () => new DistanceWeights(id, Located()) { Cutoff = Text.Number(Needed("cutoff")), Power = 0 }
            ),
            ("knn", () => new NearestNeighbourWeights(id, Located(), Text.Integer(Needed("k")))),
            ("peers", () => new PeerGroupWeights(id, call.Notation.Variable(Needed("group"))))
        )() with
        {
            Name = name,
            Normalization = Scaling(call, "spectral"),
            Where = call.Where,
        };
        return Keep(call, rule.Run(call.Data, call.Session.Execution).OrRefuse());
    }

    private static ContiguityWeights Touching(Call call, string id)
    {
        var second = call.Options.Number("second") ?? (call.Options.Flag("second") ? 1 : 0);
        return new(id, SpatialSettings.BoundariesOf(call))
        {
            Contiguity = call.Options.Flag("rook") ? Contiguity.Rook : Contiguity.Queen,
            FirstOrder = call.Options.Flag("first") || second == 0 ? 1 : 0,
            SecondOrder = second,
        };
    }

    private static Outcome Import(Call call)
    {
        if (call.Words is not [var name, "using", var file])
            throw call.Usage("import NAME using FILE [, links(FROM TO [WEIGHT]) mutual]");
        var id = (call.Session.SpatialSettings ?? new()).Id;
        var raw = call.Options.Value("links") is { } links
            ? Dataset.Read(FileCommands.FileName(file, ".dta")).Fit(Links(call, id, Text.Words(links)))
            : SpatialWeights.Read(Text.Unquote(file), id);
        return Keep(
            call,
            raw.Bind(weights => (weights with { Name = name }).Normalize(Scaling(call, "none"))).OrRefuse()
        );
    }

    /// <summary>Links cannot name a unit that has none, so the units are those of the data, if there are any.</summary>
    private static LinkWeights Links(Call call, string id, string[] names) =>
        names.Length is 2 or 3
            ? new(id, names[0], names[1])
            {
                Weight = names.Length == 3 ? Expr.Variable(names[2]) : 1,
                Mutual = call.Options.Flag("mutual"),
                Normalization = Normalization.None,
                Units = call
                    .Data.Column(id)
                    .Map(key =>
                        Enumerable
                            .Range(0, key.Length)
                            .Where(row => !key.IsMissing(row))
                            .Select(key.LevelAt)
                            .ToValueList()
                    )
                    .IfFail(_ => []),
            }
            : throw new Refusal("links() takes the variables of the unit, its neighbour and perhaps the weight.");

    private static Outcome Export(Call call)
    {
        if (call.Words is not [var name, "using", var file])
            throw call.Usage("export NAME using FILE [, links replace]");
        var (weights, path, asLinks) = (Stored(call, name), Text.Unquote(file), call.Options.Flag("links"));
        return FileCommands.Write(call, path, () => asLinks ? weights.ToLinks().Write(path) : weights.Write(path));
    }

    private static Outcome Summarize(Call call)
    {
        var weights = Stored(call, call.Body);
        var counts = weights.NeighbourCounts;
        return call.Show(
            weights,
            [],
            new()
            {
                ["n"] = counts.Count,
                ["min"] = 0,
                ["min0"] = weights.SmallestWeight,
                ["mean"] = weights.MeanWeight,
                ["max"] = weights.LargestWeight,
                ["n_min"] = counts.Min(),
                ["n_mean"] = counts.Average(),
                ["n_max"] = counts.Max(),
            }
        );
    }

    private static Outcome List(Call call)
    {
        var all = call
            .Session.SpatialWeights.Values.OrderBy(weights => weights.Name, StringComparer.Ordinal)
            .ToArray();
        var table = new Table(
            ["Name", "Units", "Links"],
            [
                .. all.Select(weights =>
                    ValueList.Create<Cell>(
                        weights.Name,
                        Cell.Fixed(weights.Units.Count, 0),
                        Cell.Fixed(weights.LinkCount, 0)
                    )
                ),
            ]
        );
        return call.Show(
            new Report("Spatial weights") { Tables = [table] },
            all.Select(weights => new Row("", weights.Name, ("n", weights.Units.Count))),
            []
        );
    }

    private static Outcome Generate(Call call)
    {
        if (
            Text.Cut(call.Body, '=') is not (var target, { } product)
            || Text.Cut(product, '*') is not (var matrix, { } lagged)
        )
            throw call.Usage("[TYPE] NAME = MATRIX*VARIABLE");
        var (name, type) = DataCommands.NewVariable(call, target);
        var lag = new SpatialLag(name, Named(call, matrix), Expr.Variable(call.Notation.Variable(lagged.Trim())))
        {
            AllowSubset = call.Options.Flag("force"),
        };
        return DataCommands.Store(call, call.Run(lag, call.Data), name, type);
    }
}
