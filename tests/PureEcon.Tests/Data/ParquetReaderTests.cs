using static PureEcon.Tests.Inputs;
using static PureEcon.Tests.Support;

namespace PureEcon.Tests;

// The file comes from known-answers/parquet-fixture.cs, and has two row groups.
public class ParquetReaderTests
{
    [Fact]
    public void A_file_from_arrow_keeps_its_types()
    {
        var data = Dataset.Read(Fixture("arrow.parquet")).Succeeds();

        Assert.Equal(
            [
                "9007199254740993|2",
                "0.1|.",
                "José|",
                "2001-12-31|1959-12-31",
                "2001-12-31 13:05:30.25|.",
                "1|0",
                "200|0",
                "12.34|-1",
            ],
            data.Names.Select(data.Shown)
        );
        Assert.Equal(["id", "list"], data.Notes.Select(note => note.Subject));
    }

    [Fact]
    public void A_truncated_file_is_refused()
    {
        using var file = new ScratchFile(".parquet");

        Dataset.Read(file.Holding(File.ReadAllBytes(Fixture("arrow.parquet"))[..^20])).Fails("damaged");
    }
}
