queuegrid_library(validation
  SOURCES main_metrics.cpp compare.cpp csv_output.cpp json_output.cpp load.cpp outcome.cpp output_file.cpp replay.cpp
    replay_table.cpp study.cpp table_output.cpp text_grid.cpp
    value_text.cpp
  USES analytic model sim traces
  LIBRARIES Boost::headers nlohmann_json::nlohmann_json)
queuegrid_tests(validation nlohmann_json::nlohmann_json ${RAPIDCHECK_LIBRARY})
