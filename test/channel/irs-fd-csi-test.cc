// SPDX-License-Identifier: GPL-2.0-only

#include "../fixtures/irs-fd-channel-rig.h"

#include "ns3/config.h"
#include "ns3/irs-fd-csi-model.h"

namespace ns3::irsfd::test::csi_suite
{
namespace
{

const std::vector<uint32_t> DL{1, 0};
const std::vector<uint32_t> UL{3, 2};

Ptr<IrsFdCsiModel>
MakeCsi(int64_t stream = 7)
{
    auto csi = CreateObject<IrsFdCsiModel>();
    IRS_FD_EXPECT(csi->AssignStreams(stream) == 1);
    return csi;
}

void
DefaultIsPerfect()
{
    const auto channel = MakePaperChannel({1, 0, 0});
    const auto csi = MakeCsi();
    const Problem problem = csi->Estimate(channel, 0, DL, UL);
    problem.Validate();
    IRS_FD_EXPECT(GetMismatch(problem.bands, channel->GetMatrices(0, DL, UL)) == 0);
    IRS_FD_EXPECT(problem.dlUsers[0].id == 1 && problem.ulUsers[1].id == 2);
    IRS_FD_EXPECT(problem.dlUsers[0].channelError == 0 && problem.ulUsers[0].channelError == 0);
    IRS_FD_EXPECT(problem.siChannelError == 0 && problem.elements.IsIdeal());
    IRS_FD_EXPECT(csi->GetOverhead(problem.GetDimensions(), 20000) == 0);
    channel->Configure(0, MakePhases(200));
    IRS_FD_EXPECT(channel->GetReflection(0) == MakePhases(200));
}

void
ElementAttributesReachTheProblem()
{
    SetDefault("IrsFdSurface::PhaseBits", "2");
    SetDefault("IrsFdSurface::ReflectionLoss", "20");
    SetDefault("IrsFdSurface::AmplitudeFloor", "0.2");
    const ElementModel model = MakeCsi()->Estimate(MakePaperChannel(), 0, DL, UL).elements;
    IRS_FD_EXPECT(model.phaseBits == 2);
    IRS_FD_EXPECT_NEAR(model.GetAmplitude(0.93 * PI), 0.1, 1e-12);
    IRS_FD_EXPECT_NEAR(model.GetAmplitude(-0.07 * PI), 0.02, 1e-12);
}

void
ErrorsHaveTheirOwnSizes()
{
    SetDefault("IrsFdCsiModel::UserError", "0.1");
    SetDefault("IrsFdCsiModel::SiError", "1e-4");
    SetDefault("IrsFdChannel::SubBands", "2");
    SetDefault("IrsFdSurface::Elements", "20");
    const auto channel = MakePaperChannel();
    const auto csi = MakeCsi();
    const BandMatrices truth = channel->GetMatrices(0, DL, UL);
    using M = ChannelMatrices;
    const std::array matrices{&M::gt, &M::gr, &M::gsi, &M::hd, &M::hr, &M::fd, &M::fr, &M::q};
    std::array<double, 8> ratios{};
    constexpr int FRAMES = 400;
    for (int frame = 0; frame < FRAMES; ++frame)
    {
        const BandMatrices seen = csi->Estimate(channel, 0, DL, UL).bands;
        for (size_t n = 0; n < matrices.size(); ++n)
        {
            const auto m = matrices[n];
            ratios[n] += (GetPower(seen[0].*m - truth[0].*m) + GetPower(seen[1].*m - truth[1].*m)) /
                         (GetPower(truth[0].*m) + GetPower(truth[1].*m)) / FRAMES;
        }
        Advance(MilliSeconds(1));
    }
    for (size_t n = 0; n < matrices.size(); ++n)
    {
        const Context context("matrix ", n);
        IRS_FD_EXPECT_NEAR(ratios[n] / (n < 3 ? 1e-4 : 0.1), 1, n == 7 ? 0.12 : 0.05);
    }
}

void
ErrorsDoNotDependOnTheQuestions()
{
    SetDefault("IrsFdCsiModel::UserError", "0.1");
    const auto channel = MakePaperChannel();
    const auto csi = MakeCsi();
    const ChannelMatrices all = csi->Estimate(channel, 0, DL, UL).bands[0];
    const BandMatrices part = MakeCsi()->Estimate(channel, 0, {0}, {2}).bands;
    IRS_FD_EXPECT_NEAR(GetMismatch({all.Select({1}, {1})}, part), 0, 1e-12);
    IRS_FD_EXPECT(all.gt == channel->GetMatrices(0, {}, {})[0].gt);
    IRS_FD_EXPECT(MakeCsi(8)->Estimate(channel, 0, DL, UL).bands[0].hr != all.hr);
    Advance(MilliSeconds(1));
    IRS_FD_EXPECT(csi->Estimate(channel, 0, DL, UL).bands[0].hr != all.hr);
}

void
DelayGivesOldChannels()
{
    SetDefault("IrsFdCsiModel::Delay", "4ms");
    const auto channel = MakePaperChannel({1, 1, 0});
    const auto still = MakePaperChannel();
    Advance(MilliSeconds(10));
    const BandMatrices past = channel->GetMatrices(0, DL, UL);
    Advance(MilliSeconds(4));
    const Problem problem = MakeCsi()->Estimate(channel, 0, DL, UL);
    IRS_FD_EXPECT_NEAR(GetMismatch(problem.bands, past), 0, FADING_PRECISION);
    IRS_FD_EXPECT(problem.dlUsers[0].channelError > 0 && problem.siChannelError == 0);
    IRS_FD_EXPECT(MakeCsi()->Estimate(still, 0, DL, UL).dlUsers[0].channelError == 0);
}

/// Check the errors that the model states against those that the effective channels really have.
void
ExpectHonestErrors(bool inSi)
{
    // Weak direct links, so that neither they nor the reflected paths dominate.
    SetDefault("IrsFdGeometricChannel::DirectExponent", "5");
    SetDefault("IrsFdArrays::SiGain", "-80");
    SetDefault("IrsFdSurface::Elements", "40");
    SetDefault("IrsFdSurface::ReflectionLoss", "3");
    const auto channel = MakePaperChannel({0, 2, 0});
    const auto csi = MakeCsi();
    const Eigen::VectorXcd coefficients = std::sqrt(FromDb(-3)) * MakePhases(24000);
    Eigen::Array3d stated = Eigen::Array3d::Zero();
    Eigen::Array3d actual = Eigen::Array3d::Zero();
    for (Eigen::Index first = 0; first < coefficients.size(); first += 40)
    {
        Advance(MilliSeconds(10));
        const Eigen::VectorXcd commanded = coefficients.segment(first, 40);
        const Problem problem = csi->Estimate(channel, 0, DL, UL);
        channel->Configure(0, commanded);
        const EffectiveChannel seen = Combine(problem.bands[0], commanded);
        const auto truth = Combine(channel->GetMatrices(0, DL, UL)[0], channel->GetReflection(0));
        stated += Eigen::Array3d(problem.dlUsers[1].channelError,
                                 problem.ulUsers[0].channelError,
                                 problem.siChannelError);
        actual += Eigen::Array3d(GetPower((seen.dl - truth.dl).row(1)),
                                 GetPower((seen.ul - truth.ul).col(0)),
                                 GetPower(seen.si - truth.si));
    }
    IRS_FD_EXPECT_NEAR(stated[0] / actual[0], 1, 0.15);
    IRS_FD_EXPECT_NEAR(stated[1] / actual[1], 1, 0.15);
    IRS_FD_EXPECT((stated[2] > 0) == inSi);
    IRS_FD_EXPECT_NEAR(stated[2], actual[2], 0.15 * actual[2]);
}

void
StatedErrorsAreHonest()
{
    for (const auto& [attribute, value, inSi] :
         {std::tuple("IrsFdCsiModel::UserError", "0.05", false),
          std::tuple("IrsFdCsiModel::SiError", "0.05", true),
          std::tuple("IrsFdCsiModel::Delay", "3ms", false),
          std::tuple("IrsFdSurface::PhaseError", "50", true)})
    {
        const Context context(attribute);
        SetDefault(attribute, value);
        ExpectHonestErrors(inSi);
        Config::Reset();
    }
}

void
PhaseErrorsAreGaussian()
{
    SetDefault("IrsFdSurface::PhaseError", "15");
    SetDefault("IrsFdSurface::Elements", "4000");
    const auto channel = MakePaperChannel();
    channel->AddSurface(0, MakeSurface(MakeNode({0, 4, 5})));
    const Eigen::VectorXcd commanded = 0.5 * MakePhases(8000);
    const auto draw = [&] {
        channel->Configure(0, commanded);
        const Eigen::ArrayXcd ratios = channel->GetReflection(0).array() / commanded.array();
        IRS_FD_EXPECT_NEAR((ratios.abs() - 1).abs().maxCoeff(), 0, 1e-12);
        return Eigen::ArrayXd(ratios.arg() / (15 * PI / 180));
    };
    const Eigen::ArrayXd errors = draw();
    IRS_FD_EXPECT_NEAR(errors.mean(), 0, 0.05);
    IRS_FD_EXPECT_NEAR(errors.square().mean(), 1, 0.06);
    IRS_FD_EXPECT_NEAR(errors.square().square().mean(), 3, 0.4);
    IRS_FD_EXPECT_NEAR((errors.head(4000) * errors.tail(4000)).mean(), 0, 0.06);
    const Eigen::VectorXcd held = channel->GetReflection(0);
    Advance(MilliSeconds(1));
    IRS_FD_EXPECT(channel->GetReflection(0) == held);
    IRS_FD_EXPECT_NEAR((errors * draw()).mean(), 0, 0.05);
}

void
EveryErrorSuitsAnEmptyCell()
{
    SetDefault("IrsFdCsiModel::UserError", "0.1");
    SetDefault("IrsFdCsiModel::SiError", "0.1");
    SetDefault("IrsFdCsiModel::Delay", "1ms");
    SetDefault("IrsFdSurface::Elements", "0");
    const auto channel = MakePaperChannel();
    const Problem problem = MakeCsi()->Estimate(channel, 0, {}, {1});
    problem.Validate();
    const ChannelMatrices truth = channel->GetMatrices(0, {}, {1})[0];
    IRS_FD_EXPECT_NEAR(problem.siChannelError / GetPower(truth.gsi), 0.1, 1e-12);
    IRS_FD_EXPECT_NEAR(problem.ulUsers[0].channelError / GetPower(truth.fd), 0.1, 1e-12);
}

void
OverheadCountsThePaths()
{
    SetDefault("IrsFdCsiModel::ControlOverhead", "0.1");
    SetDefault("IrsFdCsiModel::PilotSymbols", "2");
    const auto csi = MakeCsi();
    IRS_FD_EXPECT_NEAR(csi->GetOverhead({8, 8, 6, 2, 200}, 20000), 0.1 + 0.3216, 1e-12);
    IRS_FD_EXPECT_NEAR(csi->GetOverhead({8, 8, 6, 0, 200}, 20000), 0.1 + 0.1206, 1e-12);
    IRS_FD_EXPECT_NEAR(csi->GetOverhead({8, 8, 0, 2, 0}, 100), 0.1 + 0.04, 1e-12);
    IRS_FD_EXPECT_ERROR(csi->GetOverhead({8, 8, 6, 2, 200}, 1000), "no airtime", "PilotSymbols");
    IRS_FD_EXPECT_ERROR(csi->GetOverhead({8, 8, 6, 2, 200}, 0), "symbols");
}

void
BadAttributesAreNamed()
{
    const auto channel = MakePaperChannel();
    IRS_FD_EXPECT_ERROR(MakeCsi()->Estimate(nullptr, 0, DL, UL), "needs a channel");
    for (const auto& [attribute, value] : {std::pair("IrsFdCsiModel::UserError", "-20"),
                                           {"IrsFdCsiModel::SiError", "2"},
                                           {"IrsFdCsiModel::Delay", "-1ms"},
                                           {"IrsFdCsiModel::ControlOverhead", "1"},
                                           {"IrsFdCsiModel::PilotSymbols", "-1"}})
    {
        SetDefault(attribute, value);
        const std::string name = attribute;
        IRS_FD_EXPECT_ERROR(MakeCsi()->Estimate(channel, 0, DL, UL), name);
        Config::Reset();
    }
}

const Suite SUITE("irs-fd-csi",
                  {{"the default is perfect and free", DefaultIsPerfect},
                   {"element attributes reach the problem", ElementAttributesReachTheProblem},
                   {"user and SI errors have their own sizes", ErrorsHaveTheirOwnSizes},
                   {"errors do not depend on the questions", ErrorsDoNotDependOnTheQuestions},
                   {"a delay gives old channels", DelayGivesOldChannels},
                   {"stated errors match real ones", StatedErrorsAreHonest},
                   {"phase errors are Gaussian", PhaseErrorsAreGaussian},
                   {"errors work with no surface and no DL user", EveryErrorSuitsAnEmptyCell},
                   {"overhead counts the paths", OverheadCountsThePaths},
                   {"bad attributes are named", BadAttributesAreNamed}});

} // namespace
} // namespace ns3::irsfd::test::csi_suite
