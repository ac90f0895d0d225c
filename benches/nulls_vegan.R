# The CPU seconds that oecosimu needs for a C-score test with curveball, for nulls.py.
#
#   Rscript nulls_vegan.R TABLE DRAWS

suppressMessages(library(vegan))
table <- as.matrix(read.table(commandArgs(TRUE)[1]))
draws <- as.integer(commandArgs(TRUE)[2])
timed <- 300
# The standard error of a correlation among 9,999 draws. Ours aim at 0.005.
correlation <- 0.01
set.seed(1)

by_product <- function(x) {
  shared <- tcrossprod(x)
  alone <- diag(shared) - shared
  sum(alone * t(alone)) / (nrow(x) * (nrow(x) - 1))
}
statistics <- list(
  "nestedchecker" = function(x) nestedchecker(t(x))$C.score,
  "a matrix product" = by_product
)

# The autocorrelation falls geometrically, so one that is large enough to measure gives its rate.
step <- 100
values <- apply(simulate(nullmodel(table, "curveball"), 2000, thin = step, burnin = 10000), 3, by_product)
thin <- ceiling(step * log(correlation) / log(acf(values, 1, plot = FALSE)$acf[2]))

for (name in names(statistics)) {
  time <- system.time(test <- oecosimu(table, statistics[[name]], "curveball", timed, thin = thin, burnin = thin))
  null <- test$oecosimu$simulated
  seconds <- (time[["user.self"]] + time[["sys.self"]]) * draws / timed
  cat(sprintf("by %s, thinned by %d, null %.2f +/- %.2f %f\n", name, thin, mean(null), sd(null), seconds))
}
