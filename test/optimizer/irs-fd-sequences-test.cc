// SPDX-License-Identifier: GPL-2.0-only

#include "../../model/common/detail/irs-fd-interruption.h"
#include "../../model/optimizer/detail/irs-fd-archive.h"
#include "../fixtures/irs-fd-fast-problems.h"
#include "../fixtures/irs-fd-test-support.h"

#include "ns3/irs-fd-error.h"
#include "ns3/irs-fd-frame-solver.h"

namespace ns3::irsfd::test::sequences_suite
{
namespace
{

class Impatient : public internal::Interrupter
{
    void Check() override
    {
        Require(++m_polls < 3, "interrupted");
    }

    int m_polls{0};
};

void
EverySolverCanBeInterrupted()
{
    const Problem problem = ProblemMaker(1).Rayleigh({1, 1, 1, 1, 2000});
    for (const char* name : {"fast", "sca", "element-wise"})
    {
        const Context context(name);
        const Impatient impatient;
        IRS_FD_EXPECT_ERROR(MakeSolver(name)->Solve(problem), "interrupted");
    }
    IRS_FD_EXPECT(MakeSolver()->Solve(problem).summary.evaluations > 0);
}

void
RestoredSolverGoesOnAsTheOriginal()
{
    for (const Feature& feature : GetFeatures())
    {
        const Context context(feature.name);
        ProblemMaker maker(1);
        Problem problem = maker.Rayleigh({3, 3, 2, 2, 12}, 2);
        feature.apply(problem, maker);
        FrameSolver original("fast", {}, false);
        for (int frame = 0; frame < 8; ++frame)
        {
            internal::Archive saved;
            saved(original);
            FrameSolver copy("fast", {}, false);
            internal::Archive restored(saved.GetBytes());
            restored(copy);
            IRS_FD_EXPECT(copy.Track(problem).rates.wsr == original.Track(problem).rates.wsr);
            maker.Fade(problem, 0.99);

            internal::Archive cut(saved.GetBytes().substr(0, saved.GetBytes().size() - 1));
            IRS_FD_EXPECT_ERROR(cut(copy), "damaged");
        }
    }
}

const Suite SUITE("irs-fd-sequences",
                  {{"every solver can be interrupted", EverySolverCanBeInterrupted},
                   {"a restored solver goes on as the original",
                    RestoredSolverGoesOnAsTheOriginal}});

} // namespace
} // namespace ns3::irsfd::test::sequences_suite
