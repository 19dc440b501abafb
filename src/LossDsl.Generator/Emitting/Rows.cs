using LossDsl.Declarations;

namespace LossDsl.Emitting;

/// <summary>Writes the structs through which a kernel reads its memory by the states' names, and names what is in them.</summary>
internal sealed class Rows(CodeWriter code, string[] labels)
{
    /// <summary>This many sums keep two multiply-add units busy, and leave half of sixteen registers for the rest.</summary>
    public const int MostInRegisters = 8;

    public string[] Labels => labels;

    public int[] States { get; } = [.. Enumerable.Range(0, labels.Length)];

    /// <summary>The states in as few groups as fit in registers, of even sizes.</summary>
    public IEnumerable<int[]> Groups =>
        States.GroupBy(
            state => state * ((labels.Length + MostInRegisters - 1) / MostInRegisters) / labels.Length,
            (_, group) => group.ToArray()
        );

    private bool CarriesInRegisters => labels.Length <= MostInRegisters;

    /// <summary>A span of vectors as a span of rows.</summary>
    public static string Of(string vectors) => $"Cast<Vector<double>, Row>({vectors})";

    /// <summary>The same with one row for each site. Knowing that length, the JIT checks no index in the loop.</summary>
    public static string BySite(string vectors) => Of(vectors) + "[..sites]";

    public void Declare(bool withMatrix)
    {
        string fields = string.Join(", ", States.Select(Field));
        code.Summary("One number for each state.");
        SourceFile.MarkGenerated(code);
        code.Line($"file struct Row {{ public Vector<double> {fields}; }}");
        if (!withMatrix)
            return;

        code.Summary("For each state, one number for each next state.");
        SourceFile.MarkGenerated(code);
        code.Line($"file struct Matrix {{ public Row {fields}; }}");
    }

    public string At(string row, int state) => $"{row}.{Field(state)}";

    public string At(string matrix, int from, int to) => $"{matrix}.{Field(from)}.{Field(to)}";

    public string Local(string name, int state) => $"{name}_{labels[state]}";

    /// <summary>A state's part of what a loop carries from site to site: a variable, or with many states a field of a row.</summary>
    public string Carried(string name, int state) => CarriesInRegisters ? Local(name, state) : At(name, state);

    /// <summary>Starts what is carried from the vectors of a block.</summary>
    public void Carry(string name, string vectors)
    {
        code.Line($"ref var {name} = ref {Of(vectors)}[0];");
        if (CarriesInRegisters)
            Each(state => $"var {Local(name, state)} = {At(name, state)};");
    }

    /// <summary>Hands what was carried back to the block.</summary>
    public void Return(string name)
    {
        if (CarriesInRegisters)
            Each(state => $"{At(name, state)} = {Local(name, state)};");
    }

    public void Each(Func<int, string> line)
    {
        foreach (int state in States)
            code.Line(line(state));
    }

    private string Field(int state) =>
        labels[state] is var label && (label is "Row" or "Matrix" || char.IsDigit(label[0])) ? "_" + label : SpaceReader.Escape(label);
}
