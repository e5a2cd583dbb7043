# OMPL's side of scripts/benchmark, which alone builds it: build/tests/benchmark_ompl. It gets
# whatever this processor has, which the product, with its promise of the same bits, does not.
set(best_shot -O3 -march=native -ffp-contract=fast)

add_library(benchmark_ompl_problem OBJECT EXCLUDE_FROM_ALL main.c)
target_link_libraries(benchmark_ompl_problem PUBLIC kb_cli)
set(parts benchmark_ompl_problem)
foreach(model pendulum car acrobot quadrotor)
    add_library(benchmark_ompl_${model} OBJECT EXCLUDE_FROM_ALL step.c)
    target_compile_options(benchmark_ompl_${model} PRIVATE ${best_shot})
    target_compile_definitions(benchmark_ompl_${model} PRIVATE KB_MODEL_FILE="models/${model}.c"
        STEP=step_${model} kb_model_${model}=unused_model_${model})
    target_link_libraries(benchmark_ompl_${model} PRIVATE kb_models)
    list(APPEND parts benchmark_ompl_${model})
endforeach()

add_executable(benchmark_ompl EXCLUDE_FROM_ALL search.cpp)
target_compile_features(benchmark_ompl PRIVATE cxx_std_17)
target_compile_options(benchmark_ompl PRIVATE ${best_shot})
target_link_libraries(benchmark_ompl PRIVATE ${parts} kb_ompl_library)
set_target_properties(benchmark_ompl PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/tests)
