namespace LossDsl.Emitting;

/// <summary>Unrolls forward, backward and Viterbi for one space. A forbidden transition emits nothing.</summary>
internal sealed class ChainEmitter(CodeWriter code, Rows rows, bool[] allowed)
{
    /// <summary>Up to this many states, two whole rows fit in registers, and it is the wait for each sum that takes the time.</summary>
    private const int MostWithTwoRows = 5;

    /// <summary>Up to this many states, finding every state's best change costs Viterbi little.</summary>
    private const int MostWithTargets = 4;

    private readonly int _count = rows.States.Length;
    private readonly int[] _states = rows.States;
    private readonly Formulas _formulas = new(code);

    public void Emit()
    {
        Forward(isSpaced: false);
        Backward(isSpaced: false);
        Viterbi();

        // Over a short distance every state holds, so a space that forbids that has no distances.
        if (_states.All(k => Allows(k, k)))
        {
            Forward(isSpaced: true);
            Backward(isSpaced: true);
        }
    }

    private void Forward(bool isSpaced)
    {
        using CodeWriter.Scope method = Method(
            "Forward",
            isSpaced,
            "The forward recursion: alpha(k) is in proportion to P(state k, the observations up to this site)."
        );
        Memory();
        rows.Carry("predicted", "block.Predicted");
        using (code.Block("for (int site = 0; site < sites; site++)"))
        {
            Site();
            code.Paragraph("alpha(k) = predicted(k) * likelihood(k)");
            rows.Each(k =>
                $"{(_count <= MostWithTwoRows ? $"var {Source("alpha", k)} = " : "")}{rows.At("alpha", k)} = "
                + $"{rows.Carried("predicted", k)} * {rows.At("likelihood", k)};"
            );
            Shares(isSpaced);
            foreach (int[] group in rows.Groups)
            {
                code.Paragraph(group[0] == 0 ? "predicted(k) = sum over j of alpha(j) * a(j, k)" : null);
                Products("sum", group, "alpha", (k, j) => Allows(j, k) ? rows.At("a", j, k) : null);
                foreach (int k in group)
                {
                    string sum = rows.Local("sum", k);
                    code.Line(
                        $"{rows.Carried("predicted", k)} = {(isSpaced ? $"MultiplyAdd({sum}, jump, {Source("alpha", k)} * rest)" : sum)};"
                    );
                }
            }

            code.Paragraph(
                "Rescaling is exact, and seldom due. A prediction that is still too low sends the chunk down the wide-range path."
            );
            code.Line($"var least = {Formulas.Tree([.. _states.Select(k => rows.Carried("predicted", k))], Formulas.Min)};");
            using CodeWriter.Scope rescaling = code.Block("if (IsLowPrediction(least) || site == sites - 1)");
            code.Line($"var total = {Formulas.Sum([.. _states.Select(k => rows.Carried("predicted", k))])};");
            code.Line("var scale = Rescale(total);");
            code.Line("block.Rescaled += Exponent(scale);");
            code.Line("block.Least = Min(Min(least * scale, total), block.Least);");
            rows.Each(k => $"{rows.Carried("predicted", k)} *= scale;");
        }

        code.Paragraph();
        rows.Return("predicted");
        if (isSpaced)
            code.Line("return true;");
    }

    private void Backward(bool isSpaced)
    {
        using CodeWriter.Scope method = Method(
            "Backward",
            isSpaced,
            "The backward recursion, which turns alpha into the posterior of each state, of holding and of changing."
        );
        Memory();
        code.Line("var holds = block.Hold;");
        code.Line("var changes = block.Change;");
        code.Line("var norms = block.Norm;");
        code.Line("int kept = block.KeepsMessages ? sites : 1;");
        code.Line($"ref var next = ref {Rows.Of("block.Likelihoods")}[sites];");
        if (_count <= MostWithTwoRows)
            rows.Each(k => $"var {rows.Local("next", k)} = {rows.At("next", k)};");

        using (code.Block("for (int site = sites - 1; site >= 0; site--)"))
        {
            Site();
            Shares(isSpaced);
            foreach (int[] group in rows.Groups)
                Betas(group, isSpaced);

            code.Paragraph("The posterior: P(hold), P(change), and P(j) in place of alpha(j).");
            code.Line("var norm = Vector<double>.One / (hold + change);");
            code.Line("holds[site] = hold * norm;");
            code.Line("changes[site] = change * norm;");
            rows.Each(j => $"{rows.At("alpha", j)} = {Both(j)} * norm;");
            if (_count > MostWithTwoRows)
                code.Line("next = ref likelihood;");

            code.Paragraph();
            using (code.Block("if (IsLowProduct(hold + change) || site == 0)"))
            {
                code.Line($"var scale = Rescale({Formulas.Sum([.. _states.Select(k => Source("next", k))])});");
                rows.Each(k => $"{Source("next", k)} *= scale;");
            }

            code.Paragraph();
            using CodeWriter.Scope keeping = code.Block("if (site < kept)");
            code.Line("norms[site] = norm;");
            if (_count <= MostWithTwoRows)
                rows.Each(k => $"{rows.At("likelihood", k)} = {Source("next", k)};");
        }

        if (isSpaced)
            code.Line("return true;");
    }

    private void Betas(int[] group, bool isSpaced)
    {
        bool isFirst = group[0] == 0;
        code.Paragraph(isFirst ? "move(j) = sum over the other states k of a(j, k) * next(k)" : null);
        Products("move", group, "next", (j, k) => j != k && Allows(j, k) ? rows.At("a", j, k) : null);
        foreach (int j in group)
        {
            var (stay, move, beta, next) = (rows.Local("stay", j), rows.Local("move", j), rows.Local("beta", j), Source("next", j));
            var (alpha, likelihood) = (rows.At("alpha", j), rows.At("likelihood", j));
            code.Paragraph(j == 0 ? "beta(j) = stay(j) + move(j), which are kept apart so that neither is found by subtraction" : null);
            string holding = isSpaced ? $"MultiplyAdd({rows.At("a", j, j)}, jump, rest)" : rows.At("a", j, j);
            code.Line($"var {stay} = {(Allows(j, j) ? $"{next} * {holding}" : Formulas.Zero)};");
            if (isSpaced)
                code.Line($"{move} *= jump;");

            code.Line(j == 0 ? $"var hold = {stay} * {alpha};" : $"hold = MultiplyAdd({stay}, {alpha}, hold);");
            code.Line(j == 0 ? $"var change = {move} * {alpha};" : $"change = MultiplyAdd({move}, {alpha}, change);");
            code.Line($"var {beta} = {stay} + {move};");
            code.Line($"{(_count <= Rows.MostInRegisters ? "var " : "")}{Both(j)} = {beta} * {alpha};");
            code.Line(
                $"{(_count <= MostWithTwoRows ? next : likelihood)} = {beta} * {likelihood};"
                    + (j == 0 ? " // next(j) for the site before: the evidence from this site on" : "")
            );
        }
    }

    private void Viterbi()
    {
        using CodeWriter.Scope method = SourceFile.Method(
            code,
            "Viterbi(DecisionBlock block)",
            "From the last site to the first, links each state to the next one on its most probable path."
        );
        code.Line("ref readonly var cost = ref Cast<Vector<double>, Matrix>(block.TransitionCosts)[0];");
        var step = new StepEmitter(code, rows, [.. _states.Select(j => _count > MostWithTargets && Changes(j).Count() > 1)]);
        step.Loop(
            "surprise",
            () =>
            {
                if (step.LeavesTargets)
                    rows.Each(k => $"{rows.At("onward", k)} = {rows.Carried("toGo", k)};");

                foreach (int[] group in rows.Groups)
                {
                    code.Paragraph(
                        group[0] == 0
                            ? "toGo(j) = surprise(j) + min over k of cost(j, k) + toGo(k), where costs are negative log-probabilities"
                            : null
                    );
                    _formulas.InStep(
                        [
                            .. from j in @group
                            where step.IsOpen(j)
                            select (rows.Local("change", j), Changes(j).Select(k => Via(j, k)).ToArray()),
                        ],
                        first: term => term,
                        Formulas.Min
                    );
                    foreach (int j in group)
                    {
                        code.Paragraph();
                        Choice? change = step.IsOpen(j)
                            ? new(rows.Local("change", j), State: null)
                            : step.Cheapest(j, [.. Changes(j).Select(k => step.Target(k, Via(j, k)))]);
                        step.Choose(j, Allows(j, j) ? Via(j, j) : null, change);
                        if (step.LeavesTargets)
                            Arrive(j);
                    }
                }

                code.Paragraph();
                foreach (int j in step.LeavesTargets ? [] : _states)
                    Arrive(j);
            }
        );

        string Via(int j, int k) => $"{(step.LeavesTargets ? rows.At("onward", k) : rows.Carried("toGo", k))} + {rows.At("cost", j, k)}";

        void Arrive(int j) => code.Line($"{rows.Carried("toGo", j)} = {rows.Local("from", j)} + {rows.At("surprise", j)};");
    }

    /// <summary>Declares, for each state of a group, the sum of a row's numbers times its entries. A null entry is zero.</summary>
    private void Products(string name, int[] group, string row, Func<int, int, string?> entry)
    {
        (string Name, (string, string)[] Products)[] sums =
        [
            .. group.Select(state =>
                (
                    rows.Local(name, state),
                    _states
                        .Where(other => entry(state, other) is not null)
                        .Select(other => (Source(row, other), entry(state, other)!))
                        .ToArray()
                )
            ),
        ];
        if (_count > MostWithTwoRows || row == "next")
        {
            _formulas.Dots(sums);
            return;
        }

        foreach (var sum in sums)
            _formulas.ShallowDot(sum.Name, sum.Products);
    }

    private CodeWriter.Scope Method(string name, bool isSpaced, string summary) =>
        isSpaced
            ? SourceFile.Method(
                code,
                $"TrySpaced{name}(ChainBlock block)",
                $"{name}, for transitions that depend on distance.",
                returns: "bool"
            )
            : SourceFile.Method(code, $"{name}(ChainBlock block)", summary);

    private void Memory()
    {
        code.Line("ref readonly var a = ref Cast<Vector<double>, Matrix>(block.Transitions)[0];");
        code.Line("int sites = block.Sites;");
        code.Line($"var likelihoods = {Rows.BySite("block.Likelihoods")};");
        code.Line($"var alphas = {Rows.BySite("block.Alpha")};");
    }

    private void Site()
    {
        code.Line("ref var likelihood = ref likelihoods[site];");
        code.Line("ref var alpha = ref alphas[site];");
    }

    private void Shares(bool isSpaced)
    {
        if (!isSpaced)
            return;

        code.Paragraph("The matrix applies with the chance of a jump, and otherwise the state rests.");
        code.Line("Vector<double> jump = block.Jump(site), rest = block.Rest(site);");
    }

    private bool Allows(int from, int to) => allowed[from * _count + to];

    private IEnumerable<int> Changes(int from) => _states.Where(to => to != from && Allows(from, to));

    /// <summary>A number of the row that the matrix multiplies.</summary>
    private string Source(string row, int state) => _count <= MostWithTwoRows ? rows.Local(row, state) : rows.At(row, state);

    /// <summary>Where alpha times beta waits for its norm.</summary>
    private string Both(int state) => _count <= Rows.MostInRegisters ? rows.Local("both", state) : rows.At("alpha", state);
}
