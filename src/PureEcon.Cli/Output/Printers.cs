using System.Buffers;
using System.Text;
using System.Text.Json;

namespace PureEcon.Cli;

/// <summary>Writes each result as soon as it is ready.</summary>
internal interface IPrinter
{
    void Print(int line, string command, Result result);
}

internal sealed class TextPrinter(TextWriter output) : IPrinter
{
    public void Print(int line, string command, Result result)
    {
        var text = result.Display?.ToString() ?? new Report("") { Notes = result.Notes }.ToString();
        output.Write($". {command}\n\n{text}\n\n");
        output.Flush();
    }
}

internal sealed class JsonPrinter(TextWriter output) : IPrinter
{
    public void Print(int line, string command, Result result)
    {
        var buffer = new ArrayBufferWriter<byte>();
        using (var json = new Utf8JsonWriter(buffer))
        {
            json.WriteStartObject();
            json.WriteNumber("line", line);
            json.WriteString("command", result.Command);
            json.WriteStartArray("rows");
            foreach (var row in result.Rows)
            {
                json.WriteStartObject();
                if (row.Group is { } group)
                    json.WriteString("group", group);
                json.WriteString("equation", row.Equation);
                json.WriteString("term", row.Term);
                WriteNumbers(json, row.Values);
            }
            json.WriteEndArray();
            json.WriteStartObject("stats");
            WriteNumbers(json, result.Statistics.Select(each => (each.Key, each.Value)));
            json.WriteStartArray("notes");
            foreach (var note in result.Notes)
                json.WriteStringValue(note.Message);
            json.WriteEndArray();
            json.WriteEndObject();
        }
        output.Write(Encoding.UTF8.GetString(buffer.WrittenSpan) + "\n");
        output.Flush();
    }

    /// <summary>Writes the last members of an object, and closes it.</summary>
    private static void WriteNumbers(Utf8JsonWriter json, IEnumerable<(string Key, double Value)> numbers)
    {
        foreach (var (key, value) in numbers)
            if (double.IsFinite(value))
                json.WriteNumber(key, value);
            else
                json.WriteNull(key);
        json.WriteEndObject();
    }
}
