queuegrid_library(traces SOURCES job_list.cpp USES model)
queuegrid_tests(traces)
