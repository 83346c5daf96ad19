add_test(NAME Build.FindsANameThatTwoFilesDefine COMMAND ${CMAKE_CURRENT_SOURCE_DIR}/try_definitions)
add_test(NAME Build.TreatsWarningsAsErrorsOnlyInCi COMMAND ${CMAKE_CURRENT_SOURCE_DIR}/try_warnings)
add_test(NAME Build.KeepsItsLayers COMMAND ${CMAKE_CURRENT_SOURCE_DIR}/try_layers)
