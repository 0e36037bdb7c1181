// SPDX-License-Identifier: GPL-2.0-only

#include "irs-fd-cell-view.h"

#include <algorithm>

namespace ns3::irsfd::internal
{

namespace
{

using Eigen::Index;

/// A solver that stops a hair under a ceiling must not cost a whole MCS, or split a packet.
constexpr double CEILING_HEADROOM = 1.02;

/// No link reaches this many bit/s/Hz, and the solver is quicker without a ceiling.
constexpr double UNREACHABLE_RATE = 40;

/// Fading can favour any user, so none is written off.
constexpr double MIN_MEAN_RATE = 1;

/// The optimizer's rate at which a flow can send so many bits, with its OLLA offset.
double
GetRateFor(double bits, const FlowStatus& flow, const IrsFdLink& link, double symbols)
{
    const double sinr = link.GetRequiredSinr(bits, symbols) * flow.ollaOffset * CEILING_HEADROOM;
    const double rate = std::log2(1 + sinr / link.GetSnrGap());
    return rate < UNREACHABLE_RATE ? rate : UNLIMITED;
}

Sounder
GetSounder(uint32_t terminal, Direction direction)
{
    return {direction == Direction::DOWNLINK ? Sounder::DL_USER : Sounder::UL_USER, terminal};
}

Dimensions
GetSize(const CellView& view, size_t dlUsers, size_t ulUsers)
{
    Dimensions size = view.channel->GetDimensions(view.cell);
    size.dlUsers = static_cast<Index>(dlUsers);
    size.ulUsers = static_cast<Index>(ulUsers);
    return size;
}

std::vector<uint32_t>
GetTerminals(const std::vector<GrantedFlow>& users)
{
    std::vector<uint32_t> terminals;
    terminals.reserve(users.size());
    for (const GrantedFlow& user : users)
    {
        terminals.push_back(user.status.terminal);
    }
    return terminals;
}

/// The share of a surface's greatest amplitude that a user of each direction can expect from it.
struct SurfaceShares
{
    double dl;
    double ul;
};

SurfaceShares
GetSurfaceShares(const CellView& view)
{
    const IrsMode mode = view.optimizer->GetIrsMode();
    const auto getShare = [&](Direction direction, IrsMode oneWay) {
        // A frame's users split the reflected power.
        const bool aimed = view.setsPhases && (mode == IrsMode::OPTIMIZED || mode == oneWay);
        return aimed ? 1 / std::sqrt(view.GetMaxUsers(direction)) : 0;
    };
    return {getShare(Direction::DOWNLINK, IrsMode::DL_ONLY),
            getShare(Direction::UPLINK, IrsMode::UL_ONLY)};
}

/// The last phases favour the users last served, who would then be picked for ever. So lengthen
/// each user's channel to what it can expect once the surface is aimed at it.
void
AnticipateAim(const ChannelMatrices& links,
              double elementAmplitude,
              SurfaceShares shares,
              EffectiveChannel& channel)
{
    const auto getStretch = [](double present, double expected) {
        return present > 0 ? std::max(1.0, expected / present) : 1;
    };
    const Eigen::VectorXd fromBs = shares.dl * elementAmplitude * links.gt.rowwise().norm();
    for (Index k = 0; shares.dl > 0 && k < channel.dl.rows(); ++k)
    {
        const double reflected = links.hr.row(k).cwiseAbs2().cwiseSqrt().dot(fromBs);
        channel.dl.row(k) *=
            getStretch(channel.dl.row(k).norm(), links.hd.row(k).norm() + reflected);
    }
    const Eigen::VectorXd toBs = shares.ul * elementAmplitude * links.gr.colwise().norm();
    for (Index l = 0; shares.ul > 0 && l < channel.ul.cols(); ++l)
    {
        const double reflected = links.fr.col(l).cwiseAbs2().cwiseSqrt().dot(toBs);
        channel.ul.col(l) *=
            getStretch(channel.ul.col(l).norm(), links.fd.col(l).norm() + reflected);
    }
}

void
AddCellSettings(const CellView& view, Problem& problem)
{
    const bool boosted = view.channel->GetCarrier()->HasDlPowerBoost();
    problem.maxBsPowerW =
        view.phy->GetMaxPowerW() * (boosted ? 1 : view.GetBandShare(Direction::DOWNLINK));
    problem.bsNoiseW = view.phy->GetNoiseW() + view.interCellAtBsW;
    problem.transceiver = view.phy->GetTransceiverModel();
    problem.coherentReceivers = true;
    view.format->ApplyTo(problem);
    problem.shapesUplink = view.ofdma;
    problem.snrGap = view.link->GetSnrGap();
    problem.fullPower = view.optimizer->IsFullPower();
    const auto& surfaces = view.channel->GetSurfaces(view.cell);
    if (!surfaces.empty())
    {
        problem.elements = surfaces.front()->GetElementModel();
    }
}

} // namespace

uint32_t
CellSettings::GetMaxUsers(Direction direction) const
{
    return direction == Direction::DOWNLINK ? maxDlUsers : maxUlUsers;
}

double
CellSettings::GetExpectedGain(double direct, const Eigen::VectorXd& byElement) const
{
    const auto& surfaces = channel->GetSurfaces(cell);
    const IrsMode mode = optimizer->GetIrsMode();
    if (surfaces.empty() || mode == IrsMode::NONE)
    {
        return direct;
    }
    const Eigen::ArrayXd paths =
        std::pow(surfaces.front()->GetElementModel().peakAmplitude, 2) * byElement.array();
    // Paths that are aimed at the terminal add as amplitudes, and others as powers.
    const bool aimed =
        mode == IrsMode::OPTIMIZED || mode == IrsMode::DL_ONLY || mode == IrsMode::UL_ONLY;
    return aimed ? std::pow(std::sqrt(direct) + paths.sqrt().sum(), 2) : direct + paths.sum();
}

bool
CellSettings::IsDlTurn(uint64_t frame) const
{
    if (const auto slot = channel->GetCarrier()->GetSlot(frame))
    {
        return slot->dlTime > 0;
    }
    // Turns follow the frame number, so half-duplex neighbours send and listen together.
    return (frame / reconfigurationFrames) % 2 == 0;
}

double
CellSettings::GetAllSymbols() const
{
    return channel->GetSymbolsPerFrame();
}

Symbols
CellView::GetSymbols(size_t dlUsers, size_t ulUsers) const
{
    return GetSymbolsAfter(csi->GetChargedUsers(GetSize(*this, dlUsers, ulUsers)));
}

Symbols
CellView::GetSymbolsAfter(const Dimensions& charged) const
{
    const double symbols =
        GetAllSymbols() * (1 - csiModel->GetOverhead(charged, GetAllSymbols())) - probingSymbols;
    // A ControlOverhead of the user's stands in for the grid's.
    const IrsFdCarrier::Overhead overhead =
        csiModel->GetControlOverhead() > 0
            ? IrsFdCarrier::Overhead()
            : channel->GetCarrier()->GetOverhead(channel->GetFrequencyHz());
    const double dlTime = slot && slot->dlTime > 0 ? slot->dlTime : 1;
    return {dlTime * (symbols - overhead.dl * GetAllSymbols()),
            symbols - overhead.ul * GetAllSymbols()};
}

double
CellView::GetBandShare(Direction direction) const
{
    return format->GetBandShare(direction == Direction::DOWNLINK);
}

bool
CellView::Knows(const FlowStatus& flow) const
{
    return csi->Knows(GetSounder(flow.terminal, flow.name.direction));
}

std::optional<double>
CellView::GuessInterferenceW(uint32_t terminal, Direction direction, double terminalPowerW) const
{
    const auto getGain = [this](double direct, const Eigen::VectorXd& byElement) {
        return GetExpectedGain(direct, byElement);
    };
    return csi->GuessInterferenceW(GetSounder(terminal, direction),
                                   {phy->GetMaxPowerW(),
                                    terminalPowerW,
                                    hearsLate ? std::vector<uint32_t>() : neighbours,
                                    getGain});
}

FlowState
CellView::Describe(const FlowStatus& flow) const
{
    const bool down = flow.name.direction == Direction::DOWNLINK;
    const Dimensions size = channel->GetDimensions(cell);
    const double powerW = down ? phy->GetMaxPowerW() : flow.terminalPowerW;
    const double noiseW = down ? flow.terminalNoiseW : phy->GetNoiseW();
    const auto antennas = static_cast<double>(down ? size.txAntennas : size.rxAntennas);
    // A frame's users share the surface, so it enters the guess only where nothing else reaches.
    const Sounder user = GetSounder(flow.terminal, flow.name.direction);
    double gain = csi->GetMeanGain(user);
    if (powerW * gain * antennas < noiseW)
    {
        gain = GetExpectedGain(gain, csi->GetMeanElementGains(user));
    }
    const double sinr = powerW * gain * antennas / (noiseW + flow.interCellW + flow.neighboursW);
    // For the others, what the terminal has achieved shows the surface's gain.
    const double meanRate =
        std::max({MIN_MEAN_RATE, std::log2(1 + sinr / link->GetSnrGap()), flow.bulkRate});
    const double symbols =
        GetSymbols(0, 0)[flow.name.direction] * GetBandShare(flow.name.direction);
    return {flow.terminal,
            flow.name.nodeId,
            flow.name.direction,
            flow.backlog.GetBytes(),
            flow.backlog.delay,
            std::min(meanRate, GetRateFor(UNLIMITED, flow, *link, symbols)),
            GetRateFor(flow.backlog.GetUsableBits(), flow, *link, symbols),
            flow.price * powerW};
}

EffectiveChannel
CellView::GetScaledChannel(const BothWays<GrantedFlow>& users) const
{
    const Problem problem = Pose(users, GetSymbols(0, 0));
    const ChannelMatrices& links = problem.bands[problem.bands.size() / 2];
    EffectiveChannel scaled =
        Combine(links, problem.GetResponse(commanded, problem.bands.size() / 2));
    AnticipateAim(links, problem.elements.peakAmplitude, GetSurfaceShares(*this), scaled);
    for (Index k = 0; k < scaled.dl.rows(); ++k)
    {
        const double noiseW = problem.dlUsers[k].noiseW + users.dl[k].status.neighboursW;
        scaled.dl.row(k) *= std::sqrt(phy->GetMaxPowerW() / (noiseW * problem.snrGap));
        scaled.q.row(k) /= std::sqrt(noiseW);
    }
    for (Index l = 0; l < scaled.ul.cols(); ++l)
    {
        const double powerW = problem.ulUsers[l].maxPowerW;
        scaled.ul.col(l) *= std::sqrt(powerW / (problem.bsNoiseW * problem.snrGap));
        scaled.q.col(l) *= std::sqrt(powerW);
    }
    scaled.si *= std::sqrt(problem.maxBsPowerW / problem.bsNoiseW);
    format->ScaleCrossLinks(scaled);
    return scaled;
}

void
CellView::SetCeilings(const Problem& problem,
                      const FlowStatus& flow,
                      Symbols symbols,
                      User& user) const
{
    const Direction direction = flow.name.direction;
    const double share = problem.GetWidths(user, direction == Direction::DOWNLINK).mean();
    const double own = std::max(share * symbols[direction], 1.0);
    user.maxRate =
        share > 0 ? share * GetRateFor(flow.backlog.GetUsableBits(), flow, *link, own) : 0;
    if (channel->GetNSubBands() > 1)
    {
        user.maxBandRate = GetRateFor(UNLIMITED, flow, *link, own);
    }
}

Problem
CellView::Pose(const BothWays<GrantedFlow>& users, Symbols symbols) const
{
    Problem problem = csi->Estimate(GetTerminals(users.dl), GetTerminals(users.ul));
    AddCellSettings(*this, problem);
    const auto addGrant = [&](User& user, const GrantedFlow& granted) {
        user.weight = granted.weight;
        user.subBands = granted.subBands;
        SetCeilings(problem, granted.status, symbols, user);
    };
    for (size_t k = 0; k < users.dl.size(); ++k)
    {
        addGrant(problem.dlUsers[k], users.dl[k]);
        problem.dlUsers[k].noiseW =
            users.dl[k].status.terminalNoiseW + users.dl[k].status.interCellW;
    }
    for (size_t l = 0; l < users.ul.size(); ++l)
    {
        addGrant(problem.ulUsers[l], users.ul[l]);
        problem.ulUsers[l].maxPowerW = users.ul[l].status.terminalPowerW;
    }
    return problem;
}

Problem
CellView::PoseBlank(size_t dlUsers, size_t ulUsers) const
{
    const Dimensions size = GetSize(*this, dlUsers, ulUsers);
    size.Validate(channel->GetNSubBands());
    Problem problem(BandMatrices(channel->GetNSubBands(), ChannelMatrices::Zero(size)));
    problem.siChannelError = csiModel->IsPerfect(*channel, cell) ? 0 : 1;
    problem.detunings = channel->GetDetunings(cell);
    problem.phaseOffsetsRad = csi->GetPhaseOffsetsRad();
    if (optimizer->GetIrsMode() == IrsMode::MEASURED)
    {
        problem.fixedReflection = commanded;
    }
    AddCellSettings(*this, problem);
    return problem;
}

} // namespace ns3::irsfd::internal
