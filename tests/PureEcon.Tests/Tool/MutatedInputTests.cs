using LanguageExt;
using PureEcon.Cli;
using PureEcon.Linear;

namespace PureEcon.Tests;

/// <summary>Damaged text gives a result or a typed error, and nothing else.</summary>
public sealed class MutatedInputTests
{
    private static readonly string[] Splinters =
    [
        .. "()[]{}\"'`$#.,:/\\*-+^=<>!&|%@_~? \n\0é٣09".Select(character => $"{character}"),
        .. "1e999 99999999999 L. D. i. c. ## _n _N .a if in /* //".Split(' '),
    ];

    /// <summary>None of these touches a file or runs another command.</summary>
    private static readonly string[] Harmless =
        "local global scalar matrix display preserve restore generate replace keep drop list describe recode encode decode xtile pctile _pctile reshape fillin sample count summarize regress".Split(
            ' '
        );

    private static readonly Dataset Small = Support
        .Grunfeld.Transform(new Keep("year < 1938"), new Generate("g", "mod(_n, 3)"))
        .Succeeds();

    [Fact]
    public void Expressions() =>
        Survives(
            3000,
            [
                "ln(invest) + L2.value^-2 / (1 + capital[_n-1])",
                "cond(firm == \"IBM\" & !missing(g), max(1, .a, 2e3), 1.g)",
                "inrange(D.value, -1, _N) | {b=1} * {xb: g value}",
            ],
            text => IsTyped(Expr.Parse(text).Bind(formula => Small.Transform(new Generate("z", formula))))
        );

    [Fact]
    public void Variable_lists() =>
        Survives(
            3000,
            [
                "L(0/1).(value capital) ib2.g##c.value",
                "val* ca?ital year-value 1.g#i.firm",
                "ib(last).g D.L.value i(1 2).g ibn.year",
            ],
            text => IsTyped(Terms.Parse(text).Bind(terms => Small.Fit(new LinearRegression("invest", terms))))
        );

    [Fact]
    public void Scripts() =>
        Survives(
            4000,
            [
                "foreach v of varlist invest-capital {\nforv i = 1(1)2 {\nqui gen `v'`i' = L`i'.`v'\n}\n}",
                "local a = 2\nglobal b `a'\nif $b > 1 {\ndi as text %9.2f `=${b}+1' _col(20) \"x\" %td 3 %5s firm[2]\n}\nelse {\nlist in 1/2\n}",
                "preserve\ncap noi {\nrecode g (0 1/2 = 1 \"a\") (else = .), gen(r)\ndecode r, g(t)\n}\nrestore, not\ndescribe",
                "keep firm year value\nreshape wide value, i(firm) j(year)\nreshape long value@, i(firm) j(t)\nfillin firm t",
                "xtile q = value [aw=capital], nq(3)\n_pctile value if g, p(10(20)90)\npctile p = g, n(4)\nbys g: sample 50\nencode firm, gen(f)",
            ],
            RunsHarmlessly
        );

    [Theory]
    [InlineData("(", "g", ")")]
    [InlineData("-", "g", "")]
    [InlineData("g+", "g", "")]
    [InlineData("g^", "g", "")]
    [InlineData("g#", "g", "")]
    [InlineData("D.", "g", "")]
    [InlineData("g[", "1", "]")]
    [InlineData("ln(", "g", ")")]
    public void Deep_text_does_not_overflow_the_stack(string before, string middle, string after)
    {
        var text = string.Concat([
            .. Enumerable.Repeat(before, 20_000),
            middle,
            .. Enumerable.Repeat(after, 20_000),
        ]);

        Expr.Parse(text).Bind(formula => Small.Transform(new Generate("z", formula))).Fails();
        Terms.Parse(text).Bind(Small.Resolve).Fails();
    }

    private static bool IsTyped<T>(Fin<T> result)
    {
        if (result.IsFail)
            result.Fails();
        return result.IsSucc;
    }

    /// <summary>A loop that has grown long is interrupted after a number of commands.</summary>
    private static bool RunsHarmlessly(string script)
    {
        using var source = new CancellationTokenSource();
        var commands = 0;
        var runner = new ScriptRunner(
            new TextPrinter(TextWriter.Null),
            TextWriter.Null,
            new() { Cancellation = source.Token }
        )
        {
            Session = new() { Data = Small },
            Dispatch = (command, session) =>
            {
                if (++commands > 100)
                    source.Cancel();
                return Harmless.Contains(CommandTable.FullName(command.Name))
                    ? CommandTable.Run(command, session)
                    : throw new Refusal("The command is not among the harmless ones.");
            },
        };
        try
        {
            runner.Run(script);
            return true;
        }
        catch (Exception stop) when (stop is Refusal or OperationCanceledException)
        {
            return false;
        }
    }

    private static void Survives(int trials, string[] originals, Func<string, bool> succeeds)
    {
        var (draws, successes, faults) = (new Draws(1), 0, new List<string>());
        for (var trial = 0; trial < trials; trial++)
        {
            var text = originals[trial % originals.Length];
            for (var changes = 1 + draws.Below(3); changes > 0; changes--)
                text = Mutate(text, draws);
            if (Record.Exception(() => successes += succeeds(text) ? 1 : 0) is { } fault)
                faults.Add($"{text}\n{fault}");
        }
        Assert.True(faults.Count == 0, string.Join("\n\n", faults.Take(5)));
        // Both outcomes must be common, or the mutations would test little.
        Assert.InRange(successes, trials / 50, trials - trials / 50);
    }

    private static string Mutate(string text, Draws draws)
    {
        var start = draws.Below(text.Length + 1);
        var length = Math.Min(draws.Below(5), text.Length - start);
        return draws.Below(3) switch
        {
            0 => text.Remove(start, length),
            1 => text.Insert(draws.Below(text.Length + 1), text.Substring(start, length)),
            _ => text.Insert(start, Splinters[draws.Below(Splinters.Length)]),
        };
    }
}
