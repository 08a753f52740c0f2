# The figures of PredictionTests, from rpart, gbm, nnet, MASS, class, leaps and stats, on examples/data/mroz.csv.
# Run it from the repository's root.
suppressMessages({ library(rpart); library(gbm); library(nnet); library(MASS); library(class); library(leaps) })
show <- function(name, ...) cat(name, ":", paste(sprintf("%.10g", c(...)), collapse = ", "), "\n")

d <- read.csv("examples/data/mroz.csv")
n <- nrow(d)
d <- transform(d, works = as.numeric(hours > 0), kind = (hours > 0) + (hours > 1500), fold = (1:n) %% 5 + 1, w = 1 + (1:n) %% 3)
x <- c("youngkids", "oldkids", "age", "education", "experience", "fincome", "heducation", "hage")
on <- function(y, regressors = x) reformulate(regressors, y)
rows <- c(1, 200, 700)

validated <- function(predicted) { p <- numeric(n); for (k in 1:5) p[d$fold == k] <- predicted(d[d$fold != k, ], d[d$fold == k, ]); p }
p <- validated(function(a, b) predict(lm(on("hours"), a, weights = w), b))
show("weighted folds", weighted.mean((d$hours - p)^2, d$w), weighted.mean(abs(d$hours - p), d$w))
p <- validated(function(a, b) predict(glm(on("works"), binomial, a, epsilon = 1e-12), b, type = "response"))
show("logit folds", -mean(dbinom(d$works, 1, p, log = TRUE)), mean((p > 0.5) != d$works))
p <- validated(function(a, b) {
  pc <- prcomp(a[x], scale. = TRUE, rank. = 3)
  cbind(1, predict(pc, b)) %*% coef(lm(a$hours ~ pc$x))
})
show("component folds", mean((d$hours - p)^2))
own <- validated(function(a, b) predict(lda(on("kind"), a), b)$posterior[cbind(1:nrow(b), b$kind + 1)])
given <- validated(function(a, b) as.numeric(predict(lda(on("kind"), a), b)$class) - 1)
show("lda folds", -mean(log(own)), mean(given != d$kind))

for (method in c("exhaustive", "forward", "backward")) {
  s <- summary(regsubsets(hours ~ (youngkids + age + education + experience)^2 + hage, d, nvmax = 11, method = method))
  show(method, s$rss[1:6], s$cp[3])
}

pc <- prcomp(d[c("age", "education", "experience", "hage")])
sign <- sign(sum(pc$rotation[, 2]))
show("covariance components", pc$sdev^2, sign * pc$rotation[, 2], sign * pc$x[rows, 2])

control <- rpart.control(minsplit = 40, minbucket = 20, cp = 0, xval = d$fold, maxsurrogate = 0)
tree <- rpart(on("hours"), d, control = control)
root <- mean((d$hours - mean(d$hours))^2)
table <- tree$cptable
show("tree complexity", table[1:5, "CP"]); show("tree leaves", table[1:5, "nsplit"] + 1)
show("tree validated", root * table[1:5, "xerror"]); show("tree se", root * table[1:5, "xstd"])
show("tree unpruned", predict(tree)[rows]); show("tree pruned", predict(prune(tree, 0.012))[rows])
control$xval <- 0
tree <- rpart(on("kind"), d, weights = w, method = "class", control = modifyList(control, list(cp = 0.02)))
show("class tree", sum(tree$frame$var == "<leaf>"), predict(tree)[rows, 3])

for (loss in list(c("gaussian", "hours"), c("bernoulli", "works"), c("poisson", "oldkids"))) {
  fit <- gbm(on(loss[2], setdiff(x, loss[2])), loss[1], d, weights = w, n.trees = 30, interaction.depth = 3, n.minobsinnode = 60, shrinkage = 0.1, bag.fraction = 1)
  show(paste("boosted", loss[1]), predict(fit, d, 30, type = "response")[rows])
}

z <- scale(d[x]) * sqrt(n / (n - 1))
decay <- function(hidden, outputs) 3 * c(rep(c(0, rep(1, length(x))), hidden), rep(c(0, rep(1, hidden)), outputs))
set.seed(1)
fit <- nnet(z, (d$hours - mean(d$hours)) / sqrt(root), size = 1, linout = TRUE, decay = decay(1, 1), maxit = 5000, reltol = 1e-15, trace = FALSE)
show("network", mean(d$hours) + sqrt(root) * fitted(fit)[rows])
fit <- nnet(z, class.ind(d$kind), size = 1, softmax = TRUE, decay = decay(1, 3), maxit = 5000, reltol = 1e-15, trace = FALSE)
show("class network", fitted(fit)[rows, 3])

show("lda", predict(lda(on("kind"), d, prior = rep(1, 3) / 3))$posterior[rows, 3])
show("qda", predict(qda(on("kind"), d))$posterior[rows, 3])
votes <- attr(knn(z, z, d$kind, k = 7, prob = TRUE), "prob")
show("neighbours", votes[rows])

groups <- kmeans(z, rowsum(z, d$fold) / tabulate(d$fold), iter.max = 1000, algorithm = "Lloyd")
show("kmeans", groups$tot.withinss, sort(groups$size, TRUE))
for (method in c("ward.D", "single", "complete", "average", "mcquitty")) {
  tree <- hclust(if (method == "ward.D") dist(z)^2 else dist(z), method)
  show(method, tail(tree$height, 2), sort(table(cutree(tree, 4)), TRUE))
}
