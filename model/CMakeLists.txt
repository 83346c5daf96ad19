queuegrid_library(model
  SOURCES chain_reader.cpp channel.cpp csv.cpp element_names.cpp errors.cpp fluid_readers.cpp job_readers.cpp
    link_profile.cpp links.cpp law.cpp law_reader.cpp markov_chain.cpp metrics.cpp overrides.cpp placement.cpp
    scenario.cpp scenario_reader.cpp stability.cpp table.cpp text.cpp text_file.cpp toml_fields.cpp units.cpp
  LIBRARIES Boost::headers Eigen3::Eigen tomlplusplus::tomlplusplus ${CSV_LIBRARY})
queuegrid_tests(model)
