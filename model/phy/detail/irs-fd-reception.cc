// SPDX-License-Identifier: GPL-2.0-only

#include "irs-fd-reception.h"

#include "../internal/irs-fd-inter-cell-interference.h"

#include "ns3/log.h"
#include "ns3/node.h"

#include <algorithm>

namespace ns3::irsfd::internal
{

NS_LOG_COMPONENT_DEFINE("IrsFdPhy");

namespace
{

using Eigen::Index;

/// One cell's receivers in one frame.
class Receivers
{
  public:
    Receivers(IrsFdChannel& channel, const ActiveCell& cell)
        : m_cell(cell),
          m_truth(channel.GetMatrices(cell.air.cell, cell.air.dl, cell.air.ul))
    {
        m_truth.transceiver = cell.source.transceiver;
        cell.source.format->ApplyTo(m_truth);
        m_bands = channel.GetEffective(cell.air.cell,
                                       m_truth.bands,
                                       channel.GetReflection(cell.air.cell));
    }

    /// Take in what other cells add. All other questions come after this.
    void Listen(Heard interCell)
    {
        m_interCell = std::move(interCell.all);
        m_measured = std::move(interCell.measured);
        for (Index band = 0; band < GetNBands(); ++band)
        {
            const InterCellInterference& heard = m_interCell[band];
            m_onAir.push_back({m_bands[band],
                               {{}, {}, heard.atBs, {}, heard.atDlUsersW, {}},
                               m_cell.precoders[band],
                               m_cell.air.ulPowersW.col(band)});
        }
        m_cell.source.format->Separate(m_truth, m_onAir);
    }

    void ReceiveDownlink(std::vector<BurstResult>& results)
    {
        const Index users = m_cell.dl.GetN();
        for (Index k = 0; k < users; ++k)
        {
            m_truth.dlUsers[k].noiseW = m_cell.dl.bursts[k]->noiseW;
        }
        Eigen::MatrixXd sinrs(users, GetNBands());
        Eigen::VectorXd interCellW = Eigen::VectorXd::Zero(users);
        for (Index band = 0; band < GetNBands(); ++band)
        {
            sinrs.col(band) = m_onAir[band].GetDlSinrs(m_truth);
            interCellW +=
                m_measured[band].atDlUsersW / m_cell.source.format->GetDlWidth(GetNBands());
        }
        for (Index k = 0; k < users; ++k)
        {
            results[m_cell.dl.indices[k]] =
                Decode(*m_cell.dl.bursts[k], sinrs.row(k), interCellW[k]);
        }
    }

    void ReceiveUplink(std::vector<BurstResult>& results)
    {
        m_truth.bsNoiseW = m_cell.ul.bursts.front()->noiseW;
        const double interCellW = MeasureInterCellAtBsW();
        std::vector<Disturbance> disturbances;
        std::vector<Eigen::MatrixXcd> signals;
        for (Index band = 0; band < GetNBands(); ++band)
        {
            disturbances.push_back(m_onAir[band].GetUlDisturbance(m_truth));
            signals.push_back(m_onAir[band].GetUlSignals());
        }

        Eigen::MatrixXd sinrs(m_cell.ul.GetN(), GetNBands());
        bool stale = true;
        for (std::vector<Index> waiting = m_cell.decodingOrder; !waiting.empty();
             waiting.erase(waiting.begin()))
        {
            for (Index band = 0; stale && band < GetNBands(); ++band)
            {
                sinrs.col(band) = GetSicSinrs(disturbances[band], signals[band], waiting);
            }
            const Index user = waiting.front();
            BurstResult& result = results[m_cell.ul.indices[user]];
            result = Decode(*m_cell.ul.bursts[user], sinrs.row(user), interCellW);
            // What was not decoded cannot be subtracted, so every later stage hears it.
            stale = !result.decoded;
            for (Index band = 0; stale && band < GetNBands(); ++band)
            {
                disturbances[band].Add(signals[band].col(user));
            }
        }
    }

    double GetSiPowerW() const
    {
        double powerW = 0;
        for (Index band = 0; band < GetNBands(); ++band)
        {
            const Eigen::MatrixXcd leak = m_bands[band].si * m_cell.air.emissions[band];
            powerW += leak.squaredNorm() /
                      static_cast<double>(std::max<Index>(leak.rows(), 1) * GetNBands());
        }
        return powerW;
    }

    /// What the BS's receiver gets of its own streams, if it correlates with them.
    HeardSi HearSi(double noiseW, const std::vector<BurstResult>& ul) const
    {
        // What was decoded is subtracted first.
        Eigen::MatrixXd leftW = m_cell.air.ulPowersW;
        for (Index l = 0; l < leftW.rows(); ++l)
        {
            leftW.row(l) *= ul[m_cell.ul.indices[l]].decoded ? m_truth.transceiver.rxNoise : 1;
        }
        const TransceiverModel& radio = m_truth.transceiver;
        HeardSi heard{m_cell.precoders, {}, 0};
        for (Index band = 0; band < GetNBands(); ++band)
        {
            const Eigen::MatrixXcd& leak =
                heard.leaks.emplace_back(m_bands[band].si * m_cell.precoders[band]);
            const double restW = GetUlSignals(m_bands[band].ul, leftW.col(band)).squaredNorm() +
                                 m_interCell[band].atBs.squaredNorm();
            heard.disturbanceW += ((radio.txNoise + radio.rxNoise) * leak.squaredNorm() +
                                   restW / radio.analogResidual) /
                                  static_cast<double>(leak.rows() * GetNBands());
        }
        heard.disturbanceW += noiseW / radio.analogResidual;
        return heard;
    }

  private:
    Index GetNBands() const
    {
        return static_cast<Index>(m_bands.size());
    }

    /// Other cells come from few directions, so what counts is the part that the array cannot
    /// reject.
    double MeasureInterCellAtBsW() const
    {
        double interCellW = 0;
        const Eigen::VectorXd shares = m_truth.GetWidths(User(), false);
        for (Index band = 0; band < GetNBands(); ++band)
        {
            const Eigen::MatrixXcd& others = m_measured[band].atBs;
            const double noiseW = shares[band] * m_truth.bsNoiseW;
            if (others.size() > 0 && noiseW > 0)
            {
                Disturbance heard(Eigen::VectorXd::Constant(others.rows(), noiseW));
                heard.Add(others);
                interCellW += std::max(0.0, heard.GetEquivalentNoiseW() - noiseW);
            }
        }
        return interCellW / shares.sum();
    }

    BurstResult Decode(const Burst& burst, const Eigen::VectorXd& sinrs, double interCellW) const
    {
        const Transmission& frame = m_cell.source;
        const double gap = frame.link->GetSnrGap();
        const SoftBuffer& buffer = *burst.buffer;
        BurstResult result;
        result.sinr = GetEffectiveSinr(burst.resources.GetRate(sinrs, gap), gap);
        result.interCellW = interCellW;
        result.informationBits =
            buffer.informationBits +
            burst.resources.GetRate(sinrs, gap, frame.link->GetMaxBitsPerSymbol()) *
                burst.resources.symbols;
        const double combinedSinr = GetEffectiveSinr(result.informationBits / buffer.symbols, gap);
        result.decoded = frame.errorDraw->GetValue() >=
                         frame.link->GetBlockErrorRate(buffer.bits, combinedSinr, buffer.symbols);
        return result;
    }

    const ActiveCell& m_cell;
    Problem m_truth; ///< The true channels and receivers
    std::vector<InterCellInterference> m_interCell;
    std::vector<InterCellInterference> m_measured; ///< The part that is not from neighbours
    std::vector<EffectiveChannel> m_bands;
    std::vector<OnAir> m_onAir;
};

void
LogResults([[maybe_unused]] const IrsFdChannel& channel,
           [[maybe_unused]] const char* direction,
           const ActiveUsers& users,
           const std::vector<BurstResult>& results)
{
    for (Index n = 0; n < users.GetN(); ++n)
    {
        [[maybe_unused]] const BurstResult& result = results[users.indices[n]];
        NS_LOG_INFO(direction << " of node "
                              << channel.GetTerminal(users.bursts[n]->terminal)->GetId() << ": "
                              << (result.decoded ? "decoded" : "not decoded") << " at an SINR of "
                              << ToDb(result.sinr) << " dB, with " << result.interCellW
                              << " W from other cells");
    }
}

} // namespace

double
GetEffectiveSinr(double rate, double snrGap)
{
    return snrGap * std::expm1(rate * std::log(2.0));
}

std::vector<Reception>
Receive(IrsFdChannel& channel, const std::vector<Transmission>& onAir, Workers& workers)
{
    std::vector<ActiveCell> cells;
    cells.reserve(onAir.size());
    for (const Transmission& transmission : onAir)
    {
        cells.emplace_back(transmission);
    }
    std::vector<const CellOnAir*> air;
    air.reserve(cells.size());
    for (const ActiveCell& cell : cells)
    {
        air.push_back(&cell.air);
    }

    // The links between cells are summed while this thread looks up each cell's own.
    const std::unique_ptr<CrossLinks> links =
        cells.size() > 1 ? channel.GetCrossLinks(air) : nullptr;
    std::vector<Heard> heard(cells.size());
    Workers::Batch batch(workers);
    for (size_t n = 0; n < cells.size(); ++n)
    {
        batch.Start(links && links->IsThreadSafe(),
                    [&, n] { heard[n] = Hear(links.get(), cells, n); });
    }
    std::vector<Receivers> all;
    all.reserve(cells.size());
    for (const ActiveCell& cell : cells)
    {
        all.emplace_back(channel, cell);
    }
    batch.Finish();

    std::vector<Reception> receptions;
    for (size_t n = 0; n < cells.size(); ++n)
    {
        const ActiveCell& cell = cells[n];
        Receivers& receivers = all[n];
        receivers.Listen(std::move(heard[n]));
        Reception& reception = receptions.emplace_back();
        reception.dl.resize(cell.source.dl.size());
        reception.ul.resize(cell.source.ul.size());
        if (cell.dl.GetN() > 0)
        {
            receivers.ReceiveDownlink(reception.dl);
            reception.siPowerW = receivers.GetSiPowerW();
        }
        if (cell.ul.GetN() > 0)
        {
            receivers.ReceiveUplink(reception.ul);
        }
        if (cell.dl.GetN() > 0 && cell.source.listeningNoiseW)
        {
            reception.heardSi = receivers.HearSi(*cell.source.listeningNoiseW, reception.ul);
        }
        LogResults(channel, "DL", cell.dl, reception.dl);
        LogResults(channel, "UL", cell.ul, reception.ul);
    }
    return receptions;
}

} // namespace ns3::irsfd::internal
