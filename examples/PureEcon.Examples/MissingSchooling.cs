using LanguageExt;
using PureEcon.Binary;
using PureEcon.Imputation;

namespace PureEcon.Examples;

/// <summary>What would we learn of schooling's effect on working, had many women not reported their schooling or experience?</summary>
internal static class MissingSchooling
{
    public static Fin<Reportable[]> Run(string folder)
    {
        var women = Dataset.Read(Path.Combine(folder, "mroz.csv")).Transform(new Generate("works", "hours > 0"));
        // Who answers depends on observed variables, the outcome among them, so the complete rows mislead.
        var survey = women.Transform(
            new Replace("education", Missing.Value) { Where = "works & heducation > 12 & mod(_n, 3) > 0" },
            new Replace("experience", Missing.Value) { Where = "mod(_n, 5) == 0" }
        );
        var imputation = new ChainedImputation(
            [new(ImputationMethod.Matching(), "education"), new(ImputationMethod.Matching(), "experience")],
            "works age youngkids heducation"
        )
        {
            Seed = 1,
        };
        var effects = new Logit("works", "education experience age youngkids").Postestimate(
            new Margins { Slopes = "education experience" }
        );

        return from patterns in survey.Fit(new TabulateMissing(Terms.None))
            from ofAllAnswers in women.Fit(effects)
            from ofCompleteRows in survey.Fit(effects)
            from pooled in survey.Fit(imputation).Postestimate(new Pool(effects))
            select new Reportable[] { patterns, ofAllAnswers, ofCompleteRows, pooled };
    }
}
