# A folder includes only the folders before it in this list, and its subfolders never include each
# other in a circle. The files directly in a folder count as one more subfolder.
set(KB_FOLDERS core models physics planners problems solve library results figures bench cli)

# Planners see a robot through propagation alone.
set(KB_HIDDEN_FROM_planners models physics)

get_filename_component(KB_SOURCE ${CMAKE_CURRENT_LIST_DIR} DIRECTORY)
list(TRANSFORM KB_FOLDERS REPLACE "(.+)" "${KB_SOURCE}/\\1/*.[ch]" OUTPUT_VARIABLE patterns)

# The target kb_layers, which every folder's library waits for, runs this file as a script.
if(NOT CMAKE_SCRIPT_MODE_FILE)
    file(GLOB_RECURSE sources CONFIGURE_DEPENDS ${patterns})
    add_custom_command(OUTPUT layers.checked
        COMMAND ${CMAKE_COMMAND} -P ${CMAKE_CURRENT_LIST_FILE}
        COMMAND ${CMAKE_COMMAND} -E touch layers.checked
        DEPENDS ${sources} ${CMAKE_CURRENT_LIST_FILE}
        COMMENT "Checking what each folder includes"
        VERBATIM)
    add_custom_target(kb_layers DEPENDS layers.checked)
    return()
endif()
cmake_minimum_required(VERSION 3.21)

file(GLOB_RECURSE sources RELATIVE ${KB_SOURCE} ${patterns})
set(part_pattern "^([^/]+)(/[^/]+/|/)")
foreach(source ${sources})
    string(REGEX MATCH ${part_pattern} part ${source})
    set(folder ${CMAKE_MATCH_1})
    list(FIND KB_FOLDERS ${folder} rank)
    get_filename_component(directory ${source} DIRECTORY)
    file(STRINGS ${KB_SOURCE}/${source} lines REGEX "^[ \t]*#[ \t]*include[ \t]*[\"<][^\">]*/")
    foreach(line IN LISTS lines)
        if(NOT line MATCHES "[\"<]([^\">]+)[\">]")
            continue() # what follows a semicolon in a comment
        endif()
        set(header ${CMAKE_MATCH_1})
        string(REGEX MATCH ${part_pattern} used ${header})
        set(used_folder ${CMAKE_MATCH_1})
        list(FIND KB_FOLDERS "${used_folder}" used_rank)
        if(header MATCHES "(^|/)\\.\\.?/|^/|//" OR EXISTS ${KB_SOURCE}/${directory}/${header})
            message(SEND_ERROR "${source} includes ${header}: give its path from the source's root")
        elseif(used_rank GREATER rank OR used_folder IN_LIST KB_HIDDEN_FROM_${folder}
               OR (used_rank EQUAL -1 AND EXISTS ${KB_SOURCE}/${header}))
            message(SEND_ERROR "${source} includes ${header}: ${folder}/ may not use ${used_folder}/")
        elseif(used_rank EQUAL rank AND NOT used STREQUAL part)
            list(APPEND edges ${part}>${used})
            list(APPEND reasons_${part}>${used} "${source} includes ${header}")
        endif()
    endforeach()
endforeach()

# An edge that nothing leads to, or that leads to nothing, is in no circle.
list(REMOVE_DUPLICATES edges)
while(NOT "${edges}" STREQUAL "${before}")
    set(before "${edges}")
    list(TRANSFORM edges REPLACE ">.*" "" OUTPUT_VARIABLE tails)
    list(TRANSFORM edges REPLACE ".*>" "" OUTPUT_VARIABLE heads)
    foreach(edge tail head IN ZIP_LISTS before tails heads)
        if(NOT tail IN_LIST heads OR NOT head IN_LIST tails)
            list(REMOVE_ITEM edges ${edge})
        endif()
    endforeach()
endwhile()
foreach(edge ${edges})
    list(SUBLIST reasons_${edge} 0 3 some)
    list(JOIN some "\n  " some)
    string(APPEND circle "\n  ${some}")
endforeach()
if(edges)
    message(SEND_ERROR "Subfolders include each other in a circle:${circle}")
endif()
