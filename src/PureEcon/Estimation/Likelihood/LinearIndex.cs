namespace PureEcon;

/// <summary>
/// An equation bound to data: the regressors that are not collinear, the constant first and the others measured from
/// their origins. Its working parameters are their coefficients, and <c>Shape</c> says how those are reported.
/// </summary>
/// <param name="Equation">What was asked for.</param>
/// <param name="Frame">The frame of all its regressors, on the rows in which it applies.</param>
/// <param name="Shape">The coefficients' names, columns, omissions and basis.</param>
/// <param name="Units">Each column's root mean square.</param>
/// <param name="Columns">The kept columns.</param>
/// <param name="Origins">Their origins.</param>
internal sealed record LinearIndex(
    Equation Equation,
    Frame Frame,
    Solution Shape,
    double[] Units,
    Evaluator Columns,
    double[] Origins
)
{
    public int Size => Units.Length;

    /// <summary>Whether it is a constant alone, and so the same in every row.</summary>
    public bool IsScalar => Size == 1 && Equation.Constant;

    /// <summary>The formulas of the kept columns.</summary>
    public IEnumerable<Expr> Formulas =>
        Shape.Columns.OrderBy(column => column.Atoms.Count > 0).Select(column => column.Formula);

    public RowStream Rows(Sample sample, Partition blocks) =>
        Columns.Stream(sample.Rows, blocks, sample.Execution, Origins);

    /// <summary>The same regressors, with coefficients of their own, under another name.</summary>
    public LinearIndex Renamed(string name)
    {
        var renamed = Equation with { Name = name };
        return name == Equation.Name
            ? this
            : this with
            {
                Equation = renamed,
                Shape = Named(Shape, renamed, isAncillary: Shape.Labels is [{ Equation: Label.Ancillary }]),
            };
    }

    /// <summary>The working parameters at which this index fits a formula by least squares, for a start.</summary>
    public Fin<double[]> LeastSquaresOf(Expr target, Binder binder) =>
        from bound in Frame.Bind(binder, Frame.Sample, Frame.Design, target, Frame.HasConstant)
        // An index that was screened again on fewer rows keeps the origins that it had.
        let frame = bound with
        {
            Origins = Frame.Origins,
        }
        from solved in LeastSquares.Of(frame, frame.Rows.Weigh(frame.Sample.Weights)).Solve()
        select solved.Regression.Coefficients;

    /// <summary>Screens a frame's regressors for collinearity by least squares, and binds those that are left.</summary>
    public static Fin<LinearIndex> Of(Equation equation, Frame frame, Binder binder, bool isAncillary)
    {
        var sample = frame.Sample;
        // A constant alone needs no pass over the data.
        var problem =
            frame.Design.Columns.Count > 0
                ? LeastSquares.Of(frame, frame.Rows.Weigh(sample.Weights))
                : new(
                    frame,
                    frame.Rows,
                    CrossProducts.Of(
                        new Matrix(1, frame.Width, [Math.Sqrt(sample.TotalWeight), .. new double[frame.Width - 1]])
                    )
                );
        Expr FormulaOf(int column) => column == 0 ? 1 : equation.Read(frame.Design.Columns[column - 1]);
        return from screened in problem.Solve()
            let kept = screened.Regression.Kept
            from columns in binder.Bind([.. kept.Select(FormulaOf)], Arithmetic.Model)
            let gram = problem.Products.Gram
            select new LinearIndex(
                equation,
                frame,
                Named(screened.ToSolution(() => new Counting(sample.Observations)), equation, isAncillary),
                [.. kept.Select(column => Math.Sqrt(gram[column, column] / gram[0, 0]))],
                columns,
                [.. kept.Select(column => frame.Origins[column])]
            );
    }

    /// <summary>As in Stata, a lone ancillary parameter is <c>/name</c>, and any other coefficient is <c>name:term</c>.</summary>
    private static Solution Named(Solution shape, Equation equation, bool isAncillary) =>
        shape with
        {
            Labels =
                isAncillary && equation.IsScalar
                    ? [new(Label.Ancillary, equation.Name)]
                    : [.. shape.Labels.Select(label => label with { Equation = equation.Name })],
            Columns = [.. shape.Columns.Select(column => column with { Equation = equation.Name })],
            Omitted =
            [
                .. shape.Omitted.Select(omission =>
                    omission with
                    {
                        Column = omission.Column with { Equation = equation.Name },
                    }
                ),
            ],
        };
}
