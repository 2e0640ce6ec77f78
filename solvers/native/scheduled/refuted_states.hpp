// The states from which a search has shown that no balance can be completed.
#pragma once

#include <algorithm>
#include <span>

#include "model/task_set.hpp"

namespace taktline::scheduled {

// A state is a key, which is compared in full, and some figures, by which one state with that key
// may imply another. The table forgets states rather than outgrow its memory, which costs time but
// never a proof. It grows shard by shard, so that growth never stalls the search for long.
class RefutedStates {
  public:
    using Figures = const std::int64_t*;

    RefutedStates(int key_words, int figure_words, std::size_t most_bytes)
        : key_words_(key_words), stride_(key_words + figure_words),
          most_slots_(most_bytes / shard_count / (sizeof(Word) * stride_ + sizeof(Tag))),
          shards_(shard_count) {}

    // Whether a stored state has this key, and figures for which `implies` holds.
    template <class Implies> bool has(std::uint64_t hash, const Word* key, Implies implies) const {
        const Shard& shard = shards_[hash >> shard_shift];
        if (shard.tags.empty())
            return false;
        const std::size_t first = shard.bucket(tag_of(hash));
        for (std::size_t slot = first; slot < first + bucket_size; ++slot)
            if (holds(shard, slot, hash, key) && implies(figures_at(shard, slot)))
                return true;
        return false;
    }

    // Stores a state, if it can in the place of one with figures for which `is_implied` holds.
    template <class IsImplied>
    void insert(std::uint64_t hash, const Word* key, Figures figures, IsImplied is_implied) {
        Shard& shard = shards_[hash >> shard_shift];
        if (2 * shard.size >= shard.tags.size())
            grow(shard);
        const std::size_t first = shard.bucket(tag_of(hash));
        std::size_t slot = first;
        while (slot < first + bucket_size && shard.tags[slot] &&
               !(holds(shard, slot, hash, key) && is_implied(figures_at(shard, slot))))
            ++slot;
        if (slot == first + bucket_size)
            slot = first + evictions_++ % bucket_size;
        shard.size += !shard.tags[slot];
        shard.tags[slot] = tag_of(hash);
        std::int64_t* stored = &shard.words[slot * stride_];
        std::copy_n(figures, stride_ - key_words_, std::copy_n(key, key_words_, stored));
    }

  private:
    using Tag = std::uint32_t; // 0 in a free slot
    static constexpr int shard_count = 64;
    static constexpr int shard_shift = 58;
    static constexpr std::size_t bucket_size = 8;

    struct Shard {
        std::size_t bucket(Tag tag) const { return tag & (tags.size() - bucket_size); }

        std::vector<Tag> tags;
        std::vector<std::int64_t> words;
        std::size_t size = 0;
    };

    static Tag tag_of(std::uint64_t hash) { return Tag(hash) | 1; }
    Figures figures_at(const Shard& shard, std::size_t slot) const {
        return &shard.words[slot * stride_ + key_words_];
    }
    bool holds(const Shard& shard, std::size_t slot, std::uint64_t hash, const Word* key) const {
        return shard.tags[slot] == tag_of(hash) &&
               std::equal(key, key + key_words_, &shard.words[slot * stride_],
                          [](Word one, std::int64_t other) { return one == Word(other); });
    }

    void grow(Shard& shard) const {
        const std::size_t slots = std::max(bucket_size, 2 * shard.tags.size());
        if (slots > std::max(bucket_size, most_slots_))
            return;
        Shard grown{std::vector<Tag>(slots), std::vector<std::int64_t>(slots * stride_),
                    shard.size};
        for (std::size_t old = 0; old < shard.tags.size(); ++old) {
            if (!shard.tags[old])
                continue;
            std::size_t slot = grown.bucket(shard.tags[old]);
            while (grown.tags[slot])
                ++slot;
            grown.tags[slot] = shard.tags[old];
            std::copy_n(&shard.words[old * stride_], stride_, &grown.words[slot * stride_]);
        }
        shard = std::move(grown);
    }

    std::size_t key_words_;
    std::size_t stride_;
    std::size_t most_slots_; // of a shard
    std::vector<Shard> shards_;
    std::size_t evictions_ = 0;
};

} // namespace taktline::scheduled
