// A function on a stack of its own, which can be left and taken up again.
#ifndef KB_OMPL_FIBER_HPP
#define KB_OMPL_FIBER_HPP

#include <cstdint>
#include <exception>
#include <functional>
#include <new>
#include <utility>

#include <sys/mman.h>
#include <ucontext.h>

#ifdef __SANITIZE_ADDRESS__
#include <sanitizer/common_interface_defs.h>
#endif

namespace kb {

class Fiber {
public:
    explicit Fiber(std::function<void()> body) : body_(std::move(body))
    {
        void *stack = mmap(nullptr, stack_bytes, PROT_READ | PROT_WRITE,
                           MAP_PRIVATE | MAP_ANONYMOUS | MAP_STACK | MAP_NORESERVE, -1, 0);
        if (stack == MAP_FAILED) // NOLINT(performance-no-int-to-ptr)
            throw std::bad_alloc();
        mprotect(stack, guard_bytes, PROT_NONE);
        getcontext(&inside_);
        inside_.uc_stack = {stack, 0, stack_bytes};
        const auto address = reinterpret_cast<std::uint64_t>(this); // makecontext passes only ints
        makecontext(&inside_, reinterpret_cast<void (*)()>(enter), 2,
                    static_cast<unsigned>(address >> 32), static_cast<unsigned>(address));
        stack_ = stack;
    }

    Fiber(const Fiber &) = delete;
    Fiber &operator=(const Fiber &) = delete;

    // Whatever an unfinished function holds is not released.
    ~Fiber()
    {
        munmap(stack_, stack_bytes);
    }

    // Runs the function until it yields or ends, and throws what it threw.
    void resume()
    {
        if (finished_)
            return;
        void *saved = nullptr;
        leaving(&saved, stack_, stack_bytes);
        swapcontext(&outside_, &inside_);
        arrived(saved, nullptr, nullptr);
        if (failure_)
            std::rethrow_exception(std::exchange(failure_, nullptr));
    }

    // From within the function.
    void yield()
    {
        void *saved = nullptr;
        leaving(finished_ ? nullptr : &saved, outer_stack_, outer_bytes_);
        swapcontext(&inside_, &outside_);
        arrived(saved, &outer_stack_, &outer_bytes_);
    }

private:
    static constexpr std::size_t stack_bytes = 8 << 20, guard_bytes = 1 << 16;

    static void enter(unsigned high, unsigned low)
    {
        // NOLINTNEXTLINE(performance-no-int-to-ptr)
        auto *self = reinterpret_cast<Fiber *>(std::uint64_t{high} << 32 | low);
        arrived(nullptr, &self->outer_stack_, &self->outer_bytes_);
        try {
            self->body_();
        } catch (...) {
            self->failure_ = std::current_exception();
        }
        self->finished_ = true;
        self->yield();
    }

    // AddressSanitizer must be told of each change of stack.
#ifdef __SANITIZE_ADDRESS__
    static constexpr auto leaving = __sanitizer_start_switch_fiber;
    static constexpr auto arrived = __sanitizer_finish_switch_fiber;
#else
    static constexpr auto leaving = [](void **, const void *, std::size_t) {};
    static constexpr auto arrived = [](void *, const void **, std::size_t *) {};
#endif

    std::function<void()> body_;
    ucontext_t inside_{}, outside_{};
    void *stack_ = nullptr;
    const void *outer_stack_ = nullptr;
    std::size_t outer_bytes_ = 0;
    std::exception_ptr failure_;
    bool finished_ = false;
};

} // namespace kb

#endif
