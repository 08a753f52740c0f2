namespace PureEcon;

/// <summary>All that is saved of a fit. It is the same for every model, so that a file outlives changes to an estimator's insides.</summary>
internal sealed record FitRecord(
    Model Specification,
    Estimates Coefficients,
    VarianceSummary Variance,
    Matrix ModelBasedCovariance,
    Expr Outcome,
    Design Design,
    Expr Index
)
{
    public ValueList<DesignColumn> Columns { get; init; } = [];
    public ValueList<Omission> Omissions { get; init; } = [];
    public Expr OmittedTerms { get; init; } = 0;
    public ValueList<SavedVariable> Variables { get; init; } = [];

    public ValueList<(Prediction Kind, Expr Formula)> Predictions { get; init; } = [];

    /// <summary>Those that take an argument, such as an equation's index.</summary>
    public ValueList<(Prediction Kind, Expr Formula)> FurtherPredictions { get; init; } = [];
    public ValueList<(Prediction Kind, string Cause, string Remedy)> Withheld { get; init; } = [];

    /// <summary>Gives the probabilities of counts and ranges.</summary>
    public Family? Family { get; init; }

    public GroupPredictor? Predictor { get; init; }
    public Prediction? UsualMargin { get; init; }

    public double Observations { get; init; }
    public int ModelDegreesOfFreedom { get; init; }
    public Option<TestResult> ModelTest { get; init; }
    public Option<Estimates> Derived { get; init; }
    public SavedLikelihood? Likelihood { get; init; }

    public string? PanelVariable { get; init; }

    /// <summary>Figures for the foot of a table.</summary>
    public ValueList<(string Label, double Value)> Statistics { get; init; } = [];

    public int? ShownCount { get; init; }
    public ValueList<Figure> SampleFigures { get; init; } = [];
    public ValueList<Figure> FitFigures { get; init; } = [];
    public ValueList<Figure> FooterFigures { get; init; } = [];
    public ValueList<Table> FurtherTables { get; init; } = [];
    public ValueList<Note> Notes { get; init; } = [];

    /// <summary>Whether the parts have the sizes that postestimation takes for granted.</summary>
    public bool IsConsistent =>
        Derived.AsEnumerable().Append(Coefficients).All(estimates => estimates.IsConsistent)
        && (Coefficients.Count > 0 || Predictor is not null)
        && FurtherTables.All(table => table.Rows.All(row => row.Count == table.Headings.Count))
        && Columns.Count <= Coefficients.Count
        && ModelBasedCovariance.Rows == Coefficients.Count
        && ModelBasedCovariance.Columns == Coefficients.Count
        && (ShownCount is null || (ShownCount > 0 && ShownCount <= Coefficients.Count))
        && (Predictions.Count > 0 || Predictor is not null)
        && Design.Factors.All(factor => factor.Levels.IsValid() && factor.Base < factor.Levels.Count);
}

/// <summary>A variable that a fit reads, without its values.</summary>
internal sealed record SavedVariable(string Name, bool IsText, string Label, ValueLabels ValueLabels)
{
    public Column ToColumn() => new(Name, [], IsText ? [] : null) { Label = Label, ValueLabels = ValueLabels };
}

internal sealed record SavedLikelihood(double Value, Option<double> Null, int Parameters, string? Kind);

public abstract partial record ModelFit
{
    private protected ModelFit(FitRecord saved, Dataset variables)
    {
        (Specification, Coefficients, Variance, ModelBasedCovariance) = (
            saved.Specification,
            saved.Coefficients,
            saved.Variance,
            saved.ModelBasedCovariance
        );
        (OutcomeFormula, Design, columns, Omissions) = (
            saved.Outcome,
            saved.Design,
            saved.Columns,
            saved.Omissions
        );
        (Observations, ModelDegreesOfFreedom, ModelTest, Notes) = (
            saved.Observations,
            saved.ModelDegreesOfFreedom,
            saved.ModelTest,
            saved.Notes
        );
        ShownCount = saved.ShownCount;
        Sample = Sample.Of(variables, RowSet.All(0), null, null, null, null, Execution.Default);
    }

    internal virtual FitRecord ToRecord()
    {
        ValueList<(Prediction Kind, Expr Formula)> formulas = [.. Formulas(IndexNode.Here)];
        Prediction[] further =
        [
            .. Coefficients
                .Labels.Select(label => label.Equation == Label.Ancillary ? label.Term : label.Equation)
                .Union(FittedFamily?.Ancillaries.Select(index => index.Name) ?? [])
                .Select(Prediction.Index),
            .. this is FamilyFit ? [] : new[] { Prediction.Probability(0), Prediction.Probability(1) },
        ];
        Expr[] read =
        [
            Index,
            OmittedTerms,
            OutcomeFormula,
            .. formulas.Select(each => each.Formula),
            .. Design.Columns.Select(column => column.Formula),
        ];
        var names = Expr.Nodes(read)
            .Where(node => node is not CallNode)
            .SelectMany(leaf => leaf.Variables)
            .Concat(Variance.Clusterings.SelectMany(each => each.Variables))
            .Append(PanelVariable)
            .ToHashSet();
        return new(Specification, Coefficients, Variance, ModelBasedCovariance, OutcomeFormula, Design, Index)
        {
            Columns = columns,
            Omissions = Omissions,
            OmittedTerms = OmittedTerms,
            Variables =
            [
                .. Sample
                    .Data.Columns.Where(column => names.Contains(column.Name))
                    .Select(column => new SavedVariable(
                        column.Name,
                        column.IsText,
                        column.Label,
                        column.ValueLabels
                    )),
            ],
            Predictions = formulas,
            FurtherPredictions =
            [
                .. from kind in further
                let formula = FormulaOf(kind, IndexNode.Here)
                where formula is not (null or MalformedNode)
                select (kind, formula),
            ],
            Withheld =
            [
                .. from kind in Prediction.Diagnostics.Union(Predictions)
                let reason = WhyWithheld(kind) as AnalysisError
                where reason is not null
                select (kind, reason.Cause, reason.Remedy),
            ],
            Family = FittedFamily,
            Predictor = Predictor,
            UsualMargin = UsualMargin == Predictions[0] ? null : UsualMargin,
            Observations = Observations,
            ModelDegreesOfFreedom = ModelDegreesOfFreedom,
            ModelTest = ModelTest,
            Derived = Derived,
            Likelihood = this is ILikelihoodFit likelihood
                ? new(
                    likelihood.LogLikelihood,
                    likelihood.NullLogLikelihood,
                    likelihood.ParameterCount,
                    LikelihoodKind
                )
                : null,
            PanelVariable = PanelVariable,
            Statistics = FitStatistic.ToSave(this),
            ShownCount = ShownCount,
            SampleFigures = [.. SampleFigures],
            FitFigures = [.. FitFigures],
            FooterFigures = [.. FooterFigures],
            FurtherTables = [.. FurtherTables],
            Notes = Notes,
        };
    }
}
